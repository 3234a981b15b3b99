import type { Table as ArrowTable } from "apache-arrow";
import type { Mask } from "../catalog/mask.js";
import { InputError } from "../common/errors.js";
import { internals } from "../common/internals.js";
import type { Point } from "../common/polygon.js";
import { checkChoice, checkOptions } from "../common/suggest.js";
import { currentSignal } from "../common/task.js";
import { plainId } from "../link/own-ids.js";
import { checkNotRefused } from "../link/scene-rows.js";
import type { AnyId } from "../rois/sets/shape-set.js";
import { checkConditionText } from "../tables/conditions/index.js";
import type { Table } from "../tables/table.js";
import { explanation } from "./layers/link-report.js";
import { crosshairOf } from "./panes/panes.js";
import { sectionAt } from "./panes/section-grid.js";
import type { Combining } from "./protocol/messages.js";
import type { LinkReport } from "./protocol/view-state.js";
import { countPoints } from "./queries/count-points.js";
import { objectsWithin } from "./selection/across-layers.js";
import { sortedIds } from "./selection/object-sets.js";
import { takeSelected } from "./selection/selected-rows.js";
import { tableFor } from "./sources.js";
import { changedStyle, checkId, checkList } from "./state/checks.js";
import type { Frame } from "./state/frame.js";
import * as changes from "./state/layer-changes.js";
import { type LayerFrame, selectedObjects } from "./state/layer-frame.js";
import type { Changed, ViewerModel } from "./state/model.js";
import {
  type Clause,
  type ColorOptions,
  FILTER,
  type LayerKindName,
  type LayerStyle,
  type NamedClause,
  WITHIN,
} from "./state/settings.js";

/** In the form that its layer has it. Only points and shapes have ids that are text. */
export function givenId({ settings }: LayerFrame, id: unknown): AnyId {
  return typeof id === "string" && settings.kind !== "mask" ? plainId(id) : checkId(id);
}

/** A mask, points or shapes on a viewer's image, with its own table, link, colours and style. */
export class Layer {
  /** @internal */
  declare readonly [internals]: { model: ViewerModel; of(frame: Frame): LayerFrame };
  readonly #model: ViewerModel;
  readonly #of: (frame: Frame) => LayerFrame;

  /** @internal Without an id, it stands for whichever layer is active at each call. */
  constructor(model: ViewerModel, id?: number) {
    this.#model = model;
    this.#of = (frame) => (id === undefined ? frame.active : changes.layerWithId(frame, id));
    Object.defineProperty(this, internals, { value: { model, of: this.#of } });
  }

  /** What the viewer calls it. No two of its layers have one name. */
  get name(): string {
    return this.#of(this.#model.frame).settings.name;
  }

  /** `"mask"`, `"points"` or `"shapes"`. */
  get kind(): LayerKindName {
    return this.#of(this.#model.frame).settings.kind;
  }

  /** The table that describes its objects. Layers of one table share their selection. */
  get table(): Table | undefined {
    return this.#of(this.#model.frame).table;
  }

  /** The mask that it shows on the image on screen. */
  get mask(): Mask | undefined {
    return changes.maskOfLayer(this.#model.frame, this.#of(this.#model.frame));
  }

  /** Selects the rows for which a condition holds, or with none removes the filter. */
  filter(condition?: string | null): Promise<void> {
    const blank =
      condition === undefined || condition === null || (typeof condition === "string" && !condition.trim());
    return this.select(FILTER, blank ? null : { kind: "condition", condition });
  }

  /** Sets the clause of this name, or with `null` removes it. */
  async select(name: string, clause: Clause | null): Promise<void> {
    if (clause?.kind === "condition") checkConditionText(clause.condition);
    const copy = structuredClone(clause);
    await this.#update((frame, layer) => changes.setClause(frame, layer, name, copy));
  }

  /** Selects objects on screen by id. Points without an id column go by their row numbers. */
  pick(
    ids: ArrayLike<AnyId>,
    options: {
      /** Whether to `replace` the picked objects, `add` to them or `subtract` from them. */
      combine?: Combining;
    } = {},
  ): Promise<void> {
    return this.#update((frame, layer) => {
      checkOptions("pick", options, ["combine"]);
      return changes.pickObjects(
        frame,
        layer,
        checkList("ids", ids).map((id) => givenId(layer, id)),
        options.combine ?? "replace",
      );
    });
  }

  /** Selects the objects that reach into an outline of `[x, y]` points, in image pixels. */
  async lasso(
    outline: readonly Point[],
    options: {
      /** As for `pick`. */
      combine?: Combining;
      /** The section through the crosshair that it is drawn in. Its points are then `[x, z]` or `[z, y]`, with z in planes. */
      section?: "xz" | "yz";
    } = {},
  ): Promise<void> {
    checkOptions("lasso", options, ["combine", "section"]);
    const { combine = "replace", section: axes } = options;
    if (axes !== undefined) checkChoice("section", axes, ["xz", "yz"]);
    await this.#update((frame, layer, signal) => {
      const section = axes && { ...sectionAt(axes, crosshairOf(frame)), level: 0 };
      return changes.lasso(frame, layer, outline, combine, section, signal);
    });
  }

  /**
   * Selects the objects on screen whose centres lie in the selected objects of another layer.
   *
   * If that layer is of points, it selects the objects that hold any selected point.
   */
  selectWithin(other: Layer | string): Promise<void> {
    return this.#update(async (frame, layer, signal) =>
      changes.selectObjects(
        frame,
        layer,
        WITHIN,
        await objectsWithin(frame, layer, this.#other(frame, other), signal),
      ),
    );
  }

  /** Gives the clauses of its selection. */
  async selection(): Promise<NamedClause[]> {
    return structuredClone(this.#of(await this.#model.settled()).settings.clauses);
  }

  /** Replaces all clauses. An empty list clears the selection. */
  async setSelection(clauses: readonly NamedClause[]): Promise<void> {
    const copy = structuredClone(checkList("The selection", clauses));
    await this.#update((frame, layer) => changes.changeLayer(frame, layer, { clauses: copy }));
  }

  /**
   * Lists the ascending ids of the selected objects on screen.
   *
   * In TypeScript, only a number beyond 2^53 is a bigint.
   */
  async selectedIds(): Promise<AnyId[]> {
    if (this.#of(await this.#model.settled()).selection.active.length === 0) return [];
    const { layer, counts } = await this.#model.counted(this.#of);
    checkNotRefused(layer.rows?.scene);
    const { objects } = layer;
    if (!objects || !counts) return [];
    const ids = selectedObjects(layer, counts.extents).map((object) => objects.idOf(object));
    return sortedIds(objects.place ? ids : new Set(ids));
  }

  /** Gives the selected rows of all images, in the table's order. */
  async selectedRows(): Promise<ArrowTable> {
    return takeSelected(this.#of(await this.#model.settled()));
  }

  /** Lists the ascending numbers of the selected rows, from 0. */
  async selectedRowNumbers(): Promise<number[]> {
    const { selection } = this.#of(await this.#model.settled());
    return Array.from((await selection.inTable("selectedRowNumbers")).rows);
  }

  /** Says how the rows of the image and timepoint on screen match its objects. */
  async linkReport(
    options: {
      /** Gives the key and its evidence also where they are no surprise. */
      explain?: boolean;
    } = {},
  ): Promise<LinkReport> {
    checkOptions("linkReport", options, ["explain"]);
    const { frame, layer, counts } = await this.#model.counted(this.#of);
    if (counts)
      return structuredClone({
        ...counts.report,
        ...(options.explain && layer.rows && explanation(layer.rows.scene)),
      });
    const placed = await layer.link?.places.rowsAt(frame.scene.image, undefined, frame.scene.t);
    return { matched: 0, rowsWithoutObject: placed?.rows.length ?? 0, objectsWithoutRow: 0 };
  }

  /**
   * Makes a table with the `count` of another layer's points in each of its objects on screen.
   *
   * It counts the selected points, or all if that layer has no selection. The table can have 134,217,728 counts.
   */
  async countPoints(
    points: Layer | string,
    options: {
      /** A column of the points, such as their gene. Each of its values gets a count too. */
      by?: string;
      /** The new table's name. */
      name?: string;
    } = {},
  ): Promise<Table> {
    checkOptions("countPoints", options, ["by", "name"]);
    const frame = await this.#model.settled();
    const [layer, other] = [this.#of(frame), this.#other(frame, points)];
    const counts = await countPoints(frame, layer, other, options.by, currentSignal());
    const { catalog } = frame.subject;
    if (options.name === undefined)
      return (await tableFor(catalog, counts, `${other.settings.name} in ${layer.settings.name}`)) as Table;
    const { populate } = await import("../import/populate/index.js");
    return populate(catalog, counts, { name: options.name });
  }

  /** Colours objects by a number or a category. With no column, they get their own colours back. */
  async colorBy(column?: string | null, options: ColorOptions = {}): Promise<void> {
    checkOptions("colorBy", options, ["as", "colormap", "range", "scale", "cofactor", "colors"]);
    const color = column === undefined || column === null ? null : { ...structuredClone(options), column };
    await this.#update((frame, layer) => changes.changeLayer(frame, layer, { color }));
  }

  /** Gives how it is drawn. */
  async style(): Promise<LayerStyle> {
    return { ...this.#of(await this.#model.settled()).settings.style };
  }

  /**
   * Changes how it is drawn. What is left out stays as it is.
   *
   * @example
   * await dots.setStyle({ color: "cyan", radius: 4 });
   */
  setStyle(style: Partial<LayerStyle>): Promise<void> {
    return this.#update((frame, layer) =>
      changes.changeLayer(frame, layer, { style: changedStyle(layer.settings.style, style) }),
    );
  }

  /** Moves it up or down among the viewer's layers. Position 0 is the lowest. */
  moveTo(position: number): Promise<void> {
    return this.#update((frame, layer) => changes.moveLayer(frame, layer, position));
  }

  /** Takes it off the viewer. Its mask and its table stay in the workspace. */
  remove(): Promise<void> {
    return this.#update(changes.removeLayer);
  }

  #other(frame: Frame, other: Layer | string): LayerFrame {
    if (typeof other === "string") return changes.layerNamed(frame, other);
    if (other instanceof Layer && other.#model === this.#model) return other.#of(frame);
    throw new InputError("Give another layer of the same viewer, or its name.");
  }

  #update(
    change: (frame: Frame, layer: LayerFrame, signal?: AbortSignal) => Changed | Promise<Changed>,
  ): Promise<void> {
    return this.#model.refreshAndUpdate((frame, signal) => change(frame, this.#of(frame), signal));
  }
}
