// Brings what a plan names into the catalog. A part that fails is noted, and the rest goes on.
import type { Catalog } from "../../catalog/catalog.js";
import type { Image } from "../../catalog/image.js";
import type { Mask } from "../../catalog/mask.js";
import { CytolensError } from "../../common/errors.js";
import { baseName } from "../../common/file-names.js";
import { withProgress } from "../../common/task.js";
import { folderOf } from "../../storage/paths.js";
import type { Table } from "../../tables/table.js";
import { type FileFailure, failureOf } from "../failures.js";
import type { FoundImage } from "../images/find-images.js";
import { importFiles } from "../images/import-images.js";
import type { ImportOptions } from "../images/options.js";
import { addMask } from "../masks/add-mask.js";
import { populateFrom } from "../populate/index.js";
import { tableSource } from "../populate/source.js";
import { NameTaken } from "../populate/store-once.js";
import { stackOf } from "../stacks.js";
import { onlyMask } from "../with-masks.js";
import type { Run } from "./choose.js";
import { type ImagePlan, type MaskPlan, type TablePlan, tablesIn } from "./plan.js";

/** A table is held in memory while it is imported, at several times the size of its file. */
const MOST_BULKY_BYTES = 2 ** 30;

export class RunImport {
  /** A file may hold several. */
  readonly images = new Map<ImagePlan, Image[]>();
  readonly masks = new Map<MaskPlan, Mask>();
  readonly tables = new Map<TablePlan, Table>();
  readonly failures: FileFailure[] = [];

  constructor(
    readonly catalog: Catalog,
    readonly run: Run,
    private readonly into: ImportOptions["into"],
  ) {}

  /** The image that a plan's masks and layers lie on. */
  imageFor(plan: ImagePlan): Image | undefined {
    const [only, another] = this.images.get(plan) ?? [];
    return another ? undefined : only;
  }

  async attempt<T>(path: string, work: () => Promise<T>): Promise<T | undefined> {
    try {
      return await work();
    } catch (error) {
      if (!(error instanceof CytolensError)) throw error;
      this.failures.push(failureOf(this.run.folder.path(path), error));
      return undefined;
    }
  }

  #found({ files, name, axes, channels, masks: [mask] }: ImagePlan): FoundImage {
    const { folder } = this.run;
    const paths = files.map((path) => folder.path(path));
    const { path, stack } = paths.length > 1 ? stackOf(paths, "c", true) : { path: paths[0] as string };
    return {
      path,
      stack: stack && { ...stack, name: name ?? stack.name },
      options: { axes },
      panel: channels && { ...channels, path: folder.path(channels.path) },
      mask: mask && (() => onlyMask(this.catalog, folder.path(mask.path), { part: mask.part })),
    };
  }

  async addImages(): Promise<void> {
    const plans = this.run.plan.images.filter(({ files }) => files.length > 0);
    const found = plans.map((plan) => this.#found(plan));
    const into = this.into?.type === "screen" && plans.some(({ well }) => well) ? undefined : this.into;
    const { imagesOf, failures } = await importFiles(this.catalog, found, into, {});
    this.failures.push(...failures);
    await withProgress("Importing masks", async (progress) => {
      for (const [at, plan] of plans.entries()) {
        progress.update(at, plans.length);
        this.images.set(plan, imagesOf(found[at] as FoundImage));
        await this.#furnish(plan);
      }
    });
  }

  async #furnish(plan: ImagePlan): Promise<void> {
    const [{ folder }, image] = [this.run, this.imageFor(plan)];
    if (!image) {
      const reason = "Its image could not be read, or is one of several in a file. Use image.addMask(path).";
      for (const { path } of plan.masks) this.failures.push({ path: folder.path(path), reason });
      return;
    }
    if (plan.pixelSize && !image.pixelSize.x) await image.setPixelSize(plan.pixelSize);
    for (const mask of plan.masks) {
      const { path, ...options } = mask;
      const added = await this.attempt(path, () => addMask(image, folder.path(path), options));
      if (added) this.masks.set(mask, added);
    }
    for (const path of plan.rois ?? []) await this.attempt(path, () => image.importRois(folder.path(path)));
  }

  async addTables(): Promise<void> {
    const { folder, plan } = this.run;
    for (const table of tablesIn(plan)) {
      const [first = ""] = table.files;
      if (table.bulky && ((await folder.files.stat(folder.path(first)))?.size ?? 0) > MOST_BULKY_BYTES) {
        const reason =
          "It is over 1 GiB. Save the rows that you need to a file, and show that as a layer of points.";
        this.failures.push({ path: folder.path(first), reason });
        continue;
      }
      const added = await this.attempt(first, () => this.#populate(table));
      if (added) this.tables.set(table, added);
    }
  }

  /** A table of other content keeps its name, and this one takes its folder's too. */
  async #populate(plan: TablePlan): Promise<Table> {
    const [{ catalog, into }, { root }] = [this, this.run.folder];
    const path = this.run.folder.path(plan.files[0] as string);
    const loaded = await (plan.load?.() ?? tableSource(catalog, path).load({}));
    // Of the images that share some rows, the first is theirs.
    const ids = plan.rows?.of.toReversed().flatMap(([value, image]) => {
      const id = this.imageFor(image)?.id;
      return id === undefined ? [] : [[value, id] as const];
    });
    const statedImages = ids?.length
      ? { columns: plan.rows?.columns ?? [], ids: Object.fromEntries(ids) }
      : undefined;
    const load = async () => ({
      ...loaded,
      columns: loaded.columns.map((column) => ({ ...column })),
      notes: [...loaded.notes],
      warnings: [...loaded.warnings],
      statedImages,
    });
    const own = `${baseName(baseName(root) === "outs" ? folderOf(root) : root)} ${plan.name}`;
    const target = into?.type === "dataset" ? into : undefined;
    for (let count = 0; ; count++) {
      const name = count === 0 ? plan.name : count === 1 ? own : `${own} ${count}`;
      try {
        return (await populateFrom(catalog, { name, load }, { name, target })) as Table;
      } catch (error) {
        if (!(error instanceof NameTaken)) throw error;
      }
    }
  }
}
