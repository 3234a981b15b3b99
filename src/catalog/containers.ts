import { InputError } from "../common/errors.js";
import { internals } from "../common/internals.js";
import { PREVIEW_ROWS, type Preview, preview } from "../common/preview.js";
import { suggestion } from "../common/suggest.js";
import { counted } from "../common/words.js";
import type { Table } from "../tables/table.js";
import { asList, checkName } from "./arguments.js";
import type { HandleOf } from "./catalog.js";
import { CatalogObject } from "./catalog-object.js";
import { CHILD_TYPE, childrenOf, descendantsOf, link, parentsOf, unlink } from "./containment.js";
import type { Image } from "./image.js";
import type { ObjectRef } from "./records.js";
import { wellMaker, wellName, wellPosition, wellsOf } from "./wells.js";
import type { MeasureOptions } from "./workflows/measure-options.js";

type ContainerType = keyof typeof CHILD_TYPE;
type ChildOf<K extends ContainerType> = HandleOf[(typeof CHILD_TYPE)[K]];

/** What projects, datasets, screens, plates and wells have in common. */
export abstract class Container<K extends ContainerType = ContainerType> extends CatalogObject<K> {
  /** Lists what it holds directly, in the order in which that was added. */
  async children(): Promise<ChildOf<K>[]> {
    const catalog = await this[internals].refreshed();
    return catalog.handles(childrenOf(catalog.store, this)) as ChildOf<K>[];
  }

  /** Lists every image below it, each once. */
  async images(): Promise<Image[]> {
    const catalog = await this[internals].refreshed();
    return catalog.handles(descendantsOf(catalog.store, this)).filter((object) => object.type === "image");
  }

  /**
   * Measures the objects of every image below it, into one table.
   *
   * The masks' name may be left out where all have the same. The columns are those of an image's `measure`, with
   * `Plate` and `Well` for images on plates. The table is stored in one commit, so an interrupt stores nothing.
   *
   * - Channels are matched by name. An image that lacks one has NaN there, with a warning.
   * - An image without the mask, or whose file is missing, changed or damaged, is left out with a warning, and
   *   listed in the table's property `not_measured`. If no image is left, the call fails.
   * - A flat image among stacks counts as one plane at timepoint 0. An uncalibrated one has NaN in the columns in
   *   micrometres.
   * - Each image is measured in a worker thread. Arrays and the files of registered readers are measured in the
   *   main thread, which also fetches all URLs, so credentials never leave it.
   *
   * @example
   * await dataset.measure("mask", { channels: ["CD8"] });
   */
  async measure(maskName?: string | null, options: MeasureOptions = {}): Promise<Table> {
    const self = this[internals].catalog.get<ContainerType>(this.type, this.id);
    return this[internals].catalog.workflows.measure(self, maskName, options);
  }

  /** @internal */
  override [preview](): Preview {
    const { catalog } = this[internals];
    const { title, notes = [] } = super[preview]();
    const children = childrenOf(catalog.store, this);
    const rows = catalog.handles(children.slice(0, PREVIEW_ROWS)).map(({ id, name }) => [id, name]);
    const childType = CHILD_TYPE[this.type];
    return {
      title,
      notes: [counted(children.length, childType), ...notes],
      table: { columns: [{ name: "id" }, { name: childType }], rows, totalRows: children.length },
    };
  }
}

/** A container whose children can be in others too, as in OMERO. That is any but a plate. */
export abstract class LinkingContainer<K extends Exclude<ContainerType, "plate">> extends Container<K> {
  /** Puts objects into it. They stay wherever else they are. */
  async add(children: ChildOf<K> | readonly ChildOf<K>[]): Promise<void> {
    await this.#relate(children, link);
  }

  /** Takes objects out of it, without deleting them. */
  async remove(children: ChildOf<K> | readonly ChildOf<K>[]): Promise<void> {
    await this.#relate(children, unlink);
  }

  #relate(children: unknown, action: typeof link): Promise<void> {
    const { catalog } = this[internals];
    const what = `What a ${this.type} holds`;
    const handles = asList(children).map((child) => catalog.own(what, child, [CHILD_TYPE[this.type]]));
    return this[internals].change("write", (transaction) => {
      for (const child of handles) {
        child[internals].existing(transaction);
        action(transaction, this, child);
      }
    });
  }
}

/** Holds datasets. */
export class Project extends LinkingContainer<"project"> {
  /** Lists its datasets, in the order in which they were added. */
  datasets(): Promise<Dataset[]> {
    return this.children();
  }
}

/** Holds images. */
export class Dataset extends LinkingContainer<"dataset"> {}

/** Holds plates. */
export class Screen extends LinkingContainer<"screen"> {
  /** Lists its plates, in the order in which they were added. */
  plates(): Promise<Plate[]> {
    return this.children();
  }
}

/** A grid of wells. */
export class Plate extends Container<"plate"> {
  /** The rows' labels, which `Well.row` indexes. */
  get rows(): string[] {
    return [...this[internals].record.rows];
  }

  /** The columns' labels, which `Well.column` indexes. */
  get columns(): string[] {
    return [...this[internals].record.columns];
  }

  /** Lists the wells that are in use, row by row. */
  async wells(): Promise<Well[]> {
    const catalog = await this[internals].refreshed();
    return wellsOf(catalog.store, this).map(({ id }) => catalog.get("well", id));
  }

  /** Finds a well by its name, spelt as `B3`, `b03` or `B/03`. */
  async well(name: string): Promise<Well> {
    const wells = await this.wells();
    const position = wellPosition(this, checkName("A well's name", name));
    const found = wells.find(({ row, column }) => row === position?.row && column === position.column);
    if (found) return found;
    const names = wells.map((well) => well.name);
    throw new InputError(`The plate "${this.name}" has no well "${name}". ${suggestion(name, names)}`);
  }

  /** Gives the well of this name, which it creates if there is none. */
  async addWell(name: string): Promise<Well> {
    checkName("A well's name", name);
    const { id }: ObjectRef = await this[internals].change("write", (transaction, plate) => {
      const position = wellPosition(plate, name);
      if (position) return wellMaker(transaction, this, plate)(position);
      const first = wellName(plate, { row: 0, column: 0 });
      const last = wellName(plate, { row: plate.rows.length - 1, column: plate.columns.length - 1 });
      throw new InputError(
        `"${name}" is not on the plate "${plate.name}", which runs from ${first} to ${last}.`,
      );
    });
    return this[internals].catalog.get("well", id);
  }
}

/** One position of a plate. It holds the images of its fields. */
export class Well extends LinkingContainer<"well"> {
  /** From 0: row A is 0. */
  get row(): number {
    return this[internals].record.row;
  }

  /** From 0: column 1 is 0. */
  get column(): number {
    return this[internals].record.column;
  }

  /** Gives the plate that it is on. */
  async plate(): Promise<Plate> {
    const catalog = await this[internals].refreshed();
    return catalog.handles(parentsOf(catalog.store, this))[0] as Plate;
  }
}
