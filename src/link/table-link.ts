import type { Image } from "../catalog/image.js";
import type { Mask } from "../catalog/mask.js";
import { serialOf } from "../common/serial.js";
import { rowsWhere } from "../tables/column-views.js";
import type { TableSnapshot } from "../tables/snapshot.js";
import type { LinkTarget } from "./evidence/known-objects.js";
import { maskTarget } from "./evidence/mask-target.js";
import type { Patience } from "./keys/inquire.js";
import { type Key, keyByColumn } from "./keys/key.js";
import { type ObjectColumn, proposedIds } from "./object-column.js";
import { checkLinkOptions } from "./options.js";
import { narrowed } from "./parts.js";
import { type PositionColumns, proposedPositions } from "./position-columns.js";
import { findRoiColumns, type RoiColumns } from "./roi-columns.js";
import { rowCache } from "./row-cache.js";
import type { LinkSubject } from "./row-images.js";
import { RowPlaces } from "./row-places.js";
import { linkScene, type SceneRows, sameLinks } from "./scene-rows.js";

/** Ties the rows of one state of a table to objects: first to an image, a mask and a timepoint, then by a key. */
export class TableLink {
  readonly snapshot: TableSnapshot;
  readonly positions: readonly PositionColumns[];
  readonly #scenes = rowCache<string, SceneRows>();
  /** The first key by a column that a mask has borne out. */
  #borneOut: Key | undefined;
  #backgroundRows: Uint32Array | undefined;
  #zeroIsCell = false;

  private constructor(
    readonly subject: LinkSubject,
    readonly places: RowPlaces,
    /** The columns that the user, or their names, propose for the ids. */
    readonly ids: readonly ObjectColumn[],
    readonly rois: RoiColumns | undefined,
  ) {
    this.snapshot = subject.snapshot;
    this.positions = proposedPositions(subject.snapshot, subject.options);
  }

  /** Of a table by reference, it links only the rows of `image`. */
  static async of(given: LinkSubject, image?: Image): Promise<TableLink> {
    const subject = await narrowed(given, image);
    const { snapshot, options } = subject;
    checkLinkOptions(options, snapshot);
    const ids = await proposedIds(snapshot, options.object);
    const places = await RowPlaces.of(subject);
    return new TableLink(subject, places, ids, await findRoiColumns(subject, places, ids.length > 0));
  }

  get borneOut(): Key | undefined {
    return this.#borneOut;
  }

  /** The key for rows that no mask has been seen with. */
  get key(): Key | undefined {
    const [{ by, offset }, [first]] = [this.subject.options, this.ids];
    return this.#borneOut ?? (first && by !== "position" ? keyByColumn(first, offset) : undefined);
  }

  /** The key by which id 0 is the background, if it is. */
  get backgroundKey(): Key | undefined {
    return this.subject.withoutBackground || this.#zeroIsCell ? undefined : this.key;
  }

  /** The rows with id 0, which describe the background and not a cell. Another array once a mask has shown otherwise. */
  get backgroundRows(): Uint32Array {
    const key = this.backgroundKey;
    this.#backgroundRows ??= rowsWhere(key ? this.snapshot.rowCount : 0, (row) => key?.idAt(row) === 0);
    return this.#backgroundRows;
  }

  /** The columns that tie rows to their objects, as far as that is known without a mask. */
  get proposedKeyColumns(): string[] {
    return [
      ...new Set([...this.places.columns, ...this.ids.map(({ name }) => name), ...(this.rois?.names ?? [])]),
    ];
  }

  get idColumns(): string[] {
    return [this.#borneOut?.column ?? [], this.ids].flat().map(({ name }) => name);
  }

  get keyColumns(): string[] {
    return [...new Set([...this.proposedKeyColumns, ...this.idColumns])];
  }

  /** False for a table of ROIs or of wells, which need not name the objects of a mask. */
  get describesObjects(): boolean {
    const { object, by } = this.subject.options;
    if (by === "position" || this.ids.length > 0) return true;
    return (
      object !== null &&
      (!this.rois || !!this.rois.byName) &&
      !this.snapshot.headers.some(({ type }) => type === "well")
    );
  }

  /** The rows of a mask's objects, with the key that the mask bears out. Without a mask, all the image's rows. */
  async rowsOf(
    image: Image,
    mask: Mask | undefined,
    t: number,
    wait: Patience = "if needed",
  ): Promise<SceneRows> {
    const target =
      mask && this.describesObjects && !this.subject.checked ? await maskTarget(mask, t) : undefined;
    return this.rowsOn(image, mask, t, target, wait);
  }

  /** The same for any objects on an image. */
  async rowsOn(
    image: Image,
    mask: Mask | undefined,
    t: number,
    target: LinkTarget | undefined,
    wait: Patience,
  ): Promise<SceneRows> {
    const times = await this.places.timesOf(image);
    const name = [image.id, mask?.id, times ? t : "", target && serialOf(target.identity)].join("/");
    const known = this.#scenes.get(name);
    const enough = { wholly: true, sampled: wait !== "always", pending: wait === "never" };
    if (known && (known.checked === "wholly" || (target?.sample && enough[known.checked]))) return known;
    const scene = await linkScene(this, await this.places.rowsAt(image, mask, t), target, wait);
    // What was worked out from windows of the mask stays good where all of it says the same.
    if (known?.checked === "sampled" && sameLinks(known, scene)) return Object.assign(known, scene);
    this.#scenes.set(name, scene);
    if (target && scene.surprising && scene.refusal === undefined) this.#learnFrom(scene);
    return scene;
  }

  #learnFrom({ key, idAt }: SceneRows): void {
    if (key?.column && !this.#borneOut) {
      this.#borneOut = keyByColumn(key.column, key.options.offset);
      this.#zeroIsCell = false;
    } else if (this.backgroundRows.some((row) => idAt(row))) this.#zeroIsCell = true;
    else return;
    this.#backgroundRows = undefined;
  }
}
