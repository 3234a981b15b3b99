import { createRequire } from "node:module";
import { parentPort, type Transferable, Worker } from "node:worker_threads";
import { messageOf } from "./errors.js";

const IDLE_MS = 30_000;

type Reply<Answer> = { id: number; answer: Answer } | { id: number; failure: string };

interface Thread<Answer> {
  worker: Worker;
  waiting: Map<number, { resolve(answer: Answer): void; reject(error: unknown): void }>;
  timer?: NodeJS.Timeout;
}

/** Threads start as work arrives, and end when they have had none for a while. An idle one keeps no process alive. */
export class ThreadPool<Request, Answer> {
  readonly #threads = new Set<Thread<Answer>>();
  #requests = 0;

  /** `script` is a file under `dist/` that calls `serveThread`. */
  constructor(
    private readonly script: string,
    private readonly most: number,
    private readonly workerData?: unknown,
  ) {}

  run(request: Request, moved: Transferable[]): Promise<Answer> {
    const [calmest] = [...this.#threads].sort((a, b) => a.waiting.size - b.waiting.size);
    const isEnough = calmest && (calmest.waiting.size === 0 || this.#threads.size >= this.most);
    const { worker, waiting, timer } = isEnough ? calmest : this.#start();
    const id = ++this.#requests;
    clearTimeout(timer);
    worker.ref();
    worker.postMessage({ id, request }, moved);
    return new Promise((resolve, reject) => waiting.set(id, { resolve, reject }));
  }

  close(): Promise<unknown> {
    return Promise.all([...this.#threads].map((thread) => this.#end(thread)));
  }

  #end(thread: Thread<Answer>): Promise<number> {
    clearTimeout(thread.timer);
    this.#threads.delete(thread);
    return thread.worker.terminate();
  }

  #start(): Thread<Answer> {
    const path = createRequire(import.meta.url).resolve(`#dist/${this.script}`);
    const worker = new Worker(path, { execArgv: [], workerData: this.workerData });
    const thread: Thread<Answer> = { worker, waiting: new Map() };
    const { waiting } = thread;
    worker.on("message", (reply: Reply<Answer>) => {
      if ("answer" in reply) waiting.get(reply.id)?.resolve(reply.answer);
      else waiting.get(reply.id)?.reject(new Error(reply.failure));
      waiting.delete(reply.id);
      if (waiting.size > 0 || !this.#threads.has(thread)) return;
      worker.unref();
      thread.timer = setTimeout(() => this.#end(thread), IDLE_MS).unref();
    });
    worker.on("error", (error) => {
      this.#threads.delete(thread);
      for (const { reject } of waiting.values()) reject(error);
    });
    this.#threads.add(thread);
    return thread;
  }
}

/** The array, or a copy where its memory cannot be moved: it may be shared among Node's buffers, or be far larger. */
export function movable<T extends ArrayBufferView>(array: T): T {
  const { byteOffset, byteLength, buffer } = array;
  const isAlone = byteOffset === 0 && byteLength > Buffer.poolSize && buffer.byteLength < 2 * byteLength;
  // A Node buffer's own `slice` would not copy.
  return isAlone ? array : (Uint8Array.prototype.slice.call(array) as ArrayBufferView as T);
}

/** A thread's side of the pool. `answer` also gives the buffers to move instead of copying them. */
export function serveThread<Request, Answer>(
  answer: (request: Request) => Promise<[Answer, moved: ArrayBufferLike[]]>,
): void {
  parentPort?.on("message", ({ id, request }: { id: number; request: Request }) =>
    answer(request).then(
      ([answer, moved]) => parentPort?.postMessage({ id, answer }, moved as ArrayBuffer[]),
      (error) => parentPort?.postMessage({ id, failure: messageOf(error) }),
    ),
  );
}
