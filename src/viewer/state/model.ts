import type { Catalog } from "../../catalog/catalog.js";
import { CHILDREN } from "../../catalog/containment.js";
import { MASKS, OBJECTS } from "../../catalog/records.js";
import { InputError, messageOf } from "../../common/errors.js";
import {
  abortable,
  atomically,
  currentSignal,
  detached,
  type Progress,
  warn,
  withProgress,
} from "../../common/task.js";
import { checkCamera } from "./checks.js";
import { type Frame, makeFrame, type Subject } from "./frame.js";
import { type Counts, LayerCounts } from "./layer-counts.js";
import { isChecked, type LayerFrame } from "./layer-frame.js";
import { reconcile } from "./reconcile.js";
import type { Camera, Settings } from "./settings.js";

export type Changed = Partial<Settings & { camera: Camera }>;

/** What to change, worked out from the newest frame. */
export type Change = (frame: Frame, signal?: AbortSignal) => Changed | Promise<Changed>;

/** Runs after each turn of two viewers, of which `from` is the nearer to that turn. Tells whether it changed one. */
type Pass = (from: ViewerModel) => Promise<boolean>;

/** A viewer's state. Changes take turns, and one that fails or is interrupted changes nothing. */
export class ViewerModel {
  frame: Frame;
  /** Apart from the frame, since it must never wait for a query. */
  camera: Camera;
  /** How many commits the workspace has had since the viewer was opened. */
  commits = 0;
  /** Why the frame could not follow the workspace. It is then out of date, and must not be read as a result. */
  #followFailure: unknown;
  readonly #listeners = new Set<() => void>();
  readonly #warned = new Set<string>();
  readonly #life = new AbortController();
  /** The viewers that it takes turns with, each with what passes a change between the two. */
  readonly #partners = new Set<{ other: ViewerModel; pass: Pass }>();
  #queue: Promise<unknown> = Promise.resolve();
  #catalogVersion = 0;
  #followPending = false;

  private constructor(
    readonly subject: Subject,
    frame: Frame,
    camera: Camera,
    readonly counts: LayerCounts,
  ) {
    this.frame = frame;
    this.camera = camera;
    ViewerModel.#attach(new WeakRef(this), subject.catalog, this.life);
  }

  /** The workspace does not keep its viewers alive: one that nothing else holds stops following it. */
  static #attach(model: WeakRef<ViewerModel>, catalog: Catalog, life: AbortSignal): void {
    const detach = (): void => {
      for (const stop of stops) stop();
    };
    const stops = [
      catalog.store.subscribe((collections) => {
        const alive = model.deref();
        if (alive) alive.#follow(collections);
        else detach();
      }),
      catalog.onClose(() => model.deref()?.close()),
    ];
    life.addEventListener("abort", detach);
  }

  /** `cameraFor` gives the first camera, once it is known where the layers lie. */
  static async open(
    subject: Subject,
    settings: Settings,
    cameraFor: (frame: Frame) => Camera,
  ): Promise<ViewerModel> {
    const signal = currentSignal();
    const frame = await makeFrame(subject, settings, 0, undefined, signal);
    const counts = new LayerCounts(subject.knownWarnings);
    await counts.countQuickOnes(frame, signal);
    const model = new ViewerModel(subject, frame, checkCamera(cameraFor(frame)), counts);
    model.notify();
    return model;
  }

  /** Fires when the viewer is closed. */
  get life(): AbortSignal {
    return this.#life.signal;
  }

  get failure(): string | undefined {
    const error = this.#followFailure ?? this.counts.failure;
    return error === undefined ? undefined : messageOf(error);
  }

  subscribe(listener: () => void): () => void {
    this.#listeners.add(listener);
    return () => this.#listeners.delete(listener);
  }

  notify(): void {
    // The status line shows them too, but a script has none.
    const warnings = [this.frame, ...this.frame.others]
      .flatMap(({ layers }) => layers)
      .flatMap((layer) => this.counts.of(layer)?.report.warnings ?? layer.rows?.scene.warnings ?? []);
    for (const warning of warnings) {
      if (!this.#warned.has(warning)) warn(warning);
      this.#warned.add(warning);
    }
    for (const listener of [...this.#listeners]) listener();
  }

  /** The frame after all changes that have been asked for, from a cell, a view or another process. */
  settled(): Promise<Frame> {
    return this.withSettled((frame) => frame);
  }

  /** A layer of that frame, once all its objects are known and its link has been checked against them. */
  async counted(
    layerOf: (frame: Frame) => LayerFrame,
    signal = currentSignal(),
  ): Promise<{ frame: Frame; layer: LayerFrame; counts: Counts | undefined }> {
    for (;;) {
      const frame = await this.settled();
      const layer = layerOf(frame);
      const counts = await withProgress(`Counting the objects of ${layer.settings.name}`, (progress) =>
        this.#count(layer, signal, progress),
      );
      if (isChecked(layer)) return { frame, layer, counts };
    }
  }

  /** Gives `work` that frame, and keeps later changes waiting until it is done. */
  withSettled<T>(work: (frame: Frame) => T | Promise<T>): Promise<T> {
    return this.inTurn(async () => {
      await this.subject.catalog.store.refresh();
      await this.#catchUp();
      if (this.#followFailure !== undefined) throw this.#followFailure;
      return work(this.frame);
    });
  }

  update(change: Change, signal = currentSignal()): Promise<void> {
    return this.inTurn(() => this.apply(change, signal), signal);
  }

  /** `update`, from within a turn or a `Pass`. */
  async apply(change: Change, signal?: AbortSignal): Promise<void> {
    const { camera, ...changed } = await change(this.frame, signal);
    await this.#show({ ...this.frame.settings, ...changed }, camera && checkCamera(camera), signal);
  }

  /** From now on the changes of both take turns, and each is passed on before the next. Gives the way to stop. */
  takeTurnsWith(other: ViewerModel, pass: Pass): () => void {
    const [mine, theirs] = [
      { other, pass },
      { other: this, pass },
    ];
    this.#partners.add(mine);
    other.#partners.add(theirs);
    return () => {
      this.#partners.delete(mine);
      other.#partners.delete(theirs);
    };
  }

  /** For a cell, which must see what other processes have written. The change takes its turn at once, so that calls which are not awaited still keep their order. */
  refreshAndUpdate(change: Change): Promise<void> {
    return this.update(async (frame, signal) => {
      await this.subject.catalog.store.refresh();
      return change(frame, signal);
    });
  }

  /** Runs once all earlier changes are done, and before any later one. */
  async inTurn<T>(work: (frame: Frame) => Promise<T>, signal = currentSignal()): Promise<T> {
    this.#checkOpen();
    const turn = Promise.all([...this.#group()].map((each) => each.#queue)).then(() => {
      signal?.throwIfAborted();
      return work(this.frame);
    });
    this.#queue = turn.catch(() => {}).then(() => this.#passOn());
    return abortable(turn, signal);
  }

  setCamera(camera: Camera): void {
    this.#checkOpen();
    this.camera = checkCamera(camera);
    this.notify();
  }

  /** Itself, and all that it takes turns with, the nearest first. */
  #group(): Set<ViewerModel> {
    const group = new Set<ViewerModel>([this]);
    for (const model of group) for (const { other } of model.#partners) group.add(other);
    return group;
  }

  /** A pass may change a viewer whose other partners have been asked already, so it can take several rounds. */
  async #passOn(): Promise<void> {
    const group = this.#group();
    for (let [round, changed] = [1, true]; changed && round < group.size; round++) {
      changed = false;
      for (const model of group)
        for (const { pass } of model.#partners) changed = (await pass(model)) || changed;
    }
  }

  /** Nothing where the whole mask shows that the rows link otherwise. The frame has then been made anew. */
  async #count(layer: LayerFrame, signal?: AbortSignal, progress?: Progress): Promise<Counts | undefined> {
    if (!layer.objects || this.counts.of(layer)) return this.counts.of(layer);
    if (!isChecked(layer)) {
      await layer.objects.extents(signal, progress);
      await this.update(() => ({}), signal);
    }
    const counts = isChecked(layer) ? await this.counts.count(layer, signal, progress) : undefined;
    this.notify();
    return counts;
  }

  /** Counts the layers on screen in the background, unless that has been done or started. */
  countSoon(): void {
    if (this.life.aborted) return;
    this.counts.countLater(
      this.frame,
      (layer, signal, progress) => this.#count(layer, signal, progress),
      () => this.notify(),
    );
  }

  close(): void {
    this.counts.keepTo([]);
    this.#life.abort();
    this.#listeners.clear();
    for (const { other } of this.#partners)
      for (const partner of other.#partners) if (partner.other === this) other.#partners.delete(partner);
    this.#partners.clear();
  }

  async #show(settings: Settings, camera: Camera | undefined, signal?: AbortSignal): Promise<void> {
    const frame = await makeFrame(this.subject, settings, this.#catalogVersion, this.frame, signal);
    await this.counts.countQuickOnes(frame, signal);
    signal?.throwIfAborted();
    atomically(() => {
      this.counts.keepTo(frame.layers);
      this.#followFailure = undefined;
      this.frame = frame;
      this.camera = camera ?? this.camera;
    });
    this.notify();
  }

  #follow(collections: ReadonlySet<string>): void {
    this.commits += 1;
    if ([OBJECTS, MASKS, CHILDREN].some(({ name }) => collections.has(name))) this.#catalogVersion += 1;
    if (this.#followPending) return;
    this.#followPending = true;
    // It fails only once the viewer is closed.
    detached(() => this.inTurn(() => this.#catchUp(), this.life), this.life).catch(() => {});
  }

  /** Within a turn, brings the frame up to the commits that it has missed. */
  async #catchUp(): Promise<void> {
    if (!this.#followPending) return;
    this.#followPending = false;
    const { frame, life } = this;
    try {
      const settings = reconcile(this.subject, frame);
      await detached(() => this.#show(settings, undefined, life), life);
      if (settings.layers.some(({ clauses }, at) => clauses !== frame.settings.layers[at]?.clauses))
        warn("The viewer's selection was cleared: a column or a mask that it used is gone.");
    } catch (error) {
      this.#followFailure = error;
      this.notify();
    }
  }

  #checkOpen(): void {
    if (this.life.aborted)
      throw new InputError("This viewer, or its workspace, has been closed. Open another with view().");
  }
}
