import { type ChildProcess, spawn } from "node:child_process";
import { createHmac, randomUUID } from "node:crypto";
import { EventEmitter, once } from "node:events";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { type AddressInfo, createServer } from "node:net";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { stripVTControlCharacters } from "node:util";
import { Dealer, Request, Subscriber } from "zeromq";
import { root } from "./shared.js";

export const command = join(root, "dist/kernel-bridge/command.js");

/** Whatever JSON.parse gives: tests check its shape themselves. */
type Parsed = ReturnType<typeof JSON.parse>;
type Channel = "shell" | "control" | "stdin";

export interface KernelMessage {
  channel: Channel | "iopub";
  header: { msg_id: string; msg_type: string };
  parent_header: { msg_id?: string; msg_type?: string };
  metadata: Parsed;
  content: Parsed;
  buffers: Buffer[];
}

interface CellResult {
  status: "ok" | "error" | "aborted";
  reply: Parsed;
  /** What the cell published, apart from its status and the echo of its code. */
  outputs: KernelMessage[];
  stdout: string;
  stderr: string;
  /** The MIME bundle of the last value, and its plain text. */
  data: Parsed;
  text: string | undefined;
  /** The traceback, without colours. */
  error: string | undefined;
}

async function freePorts(names: string[]): Promise<Record<string, number>> {
  const servers = names.map(() => createServer().listen(0, "127.0.0.1"));
  await Promise.all(servers.map((server) => once(server, "listening")));
  const ports = servers.map((server, index) => [names[index], (server.address() as AddressInfo).port]);
  await Promise.all(servers.map((server) => once(server.close(), "close")));
  return Object.fromEntries(ports);
}

/** A Jupyter client for the built kernel. It shares no code with the kernel. */
export class TestKernel {
  /** Everything received so far, in order. */
  readonly messages: KernelMessage[] = [];
  /** What the process itself wrote to stderr. */
  log = "";
  readonly exited: Promise<unknown[]>;
  readonly #events = new EventEmitter().setMaxListeners(0);
  readonly #session = randomUUID();
  readonly #sockets;
  #gone = false;

  constructor(
    readonly process: ChildProcess,
    private readonly key: string,
    ports: Record<string, number>,
  ) {
    const options = { routingId: this.#session, linger: 0, sendHighWaterMark: 0, sendTimeout: 0 };
    this.#sockets = {
      shell: new Dealer(options),
      control: new Dealer(options),
      stdin: new Dealer(options),
      iopub: new Subscriber({ linger: 0 }),
      hb: new Request({ linger: 0 }),
    };
    this.#sockets.iopub.subscribe();
    for (const [name, socket] of Object.entries(this.#sockets)) {
      socket.connect(`tcp://127.0.0.1:${ports[`${name}_port`]}`);
    }
    for (const channel of ["shell", "control", "stdin", "iopub"] as const) void this.#listen(channel);
    process.stderr?.on("data", (chunk) => {
      this.log += chunk;
    });
    this.exited = once(process, "close").finally(() => {
      this.#gone = true;
      this.#events.emit("change");
    });
  }

  async #listen(channel: KernelMessage["channel"]) {
    for await (const frames of this.#sockets[channel]) {
      const start = frames.findIndex((frame) => frame.toString() === "<IDS|MSG>") + 2;
      const [header, parent_header, metadata, content] = frames
        .slice(start, start + 4)
        .map((frame) => JSON.parse(frame.toString()));
      const message = { channel, header, parent_header, metadata, content, buffers: frames.slice(start + 4) };
      this.messages.push(message);
      this.#events.emit("message", message);
      this.#events.emit("change");
    }
  }

  onMessage(listener: (message: KernelMessage) => void): void {
    this.#events.on("message", listener);
  }

  /** Gives the id of the message. */
  send(
    channel: Channel,
    type: string,
    content: object = {},
    { buffers = [] as Uint8Array[], metadata = {}, key = this.key } = {},
  ): string {
    const header = { msg_id: randomUUID(), msg_type: type, session: this.#session, version: "5.3" };
    const parts = [header, {}, metadata, content].map((part) => JSON.stringify(part));
    const signature = createHmac("sha256", key).update(parts.join("")).digest("hex");
    void this.#sockets[channel].send(["<IDS|MSG>", signature, ...parts, ...buffers]);
    return header.msg_id;
  }

  /** The first message, past or future, that passes `test`. */
  async waitFor(test: (message: KernelMessage) => boolean): Promise<KernelMessage> {
    for (let index = 0; ; index++) {
      while (index === this.messages.length) {
        if (this.#gone) throw new Error(`The kernel has exited.\n${this.log}`);
        await once(this.#events, "change");
      }
      const message = this.messages[index] as KernelMessage;
      if (test(message)) return message;
    }
  }

  /** The first message of a type that the request `id` caused. */
  caused(id: string, type: string): Promise<KernelMessage> {
    return this.waitFor(
      ({ header, parent_header }) => parent_header.msg_id === id && header.msg_type === type,
    );
  }

  idle(id: string): Promise<KernelMessage> {
    return this.waitFor(
      ({ content, parent_header }) => parent_header.msg_id === id && content.execution_state === "idle",
    );
  }

  /** Gives the content of the reply. */
  async request(type: string, content: object = {}, channel: Channel = "shell"): Promise<Parsed> {
    return (await this.caused(this.send(channel, type, content), type.replace("_request", "_reply"))).content;
  }

  /** Starts a cell. Pass the id that it gives to `result`. */
  start(code: string, options: object = {}): string {
    return this.send("shell", "execute_request", { code, allow_stdin: true, ...options });
  }

  async result(id: string): Promise<CellResult> {
    const { content: reply } = await this.caused(id, "execute_reply");
    await this.idle(id);
    const outputs = this.messages.filter(
      ({ channel, header, parent_header }) =>
        channel === "iopub" &&
        parent_header.msg_id === id &&
        !/^(status|execute_input)$/.test(header.msg_type),
    );
    const stream = (name: string) =>
      outputs.map(({ content }) => (content.name === name ? content.text : "")).join("");
    const data = outputs.find(({ header }) => header.msg_type === "execute_result")?.content.data;
    return {
      status: reply.status,
      reply,
      outputs,
      stdout: stream("stdout"),
      stderr: stripVTControlCharacters(stream("stderr")),
      data,
      text: data?.["text/plain"],
      error: reply.traceback && stripVTControlCharacters(reply.traceback.join("\n")),
    };
  }

  run(code: string, options: object = {}): Promise<CellResult> {
    return this.result(this.start(code, options));
  }

  /** The plain text of a cell's last value. Throws if the cell fails. */
  async evaluate(code: string): Promise<string | undefined> {
    const { text, error } = await this.run(code);
    if (error) throw new Error(error);
    return text;
  }

  async interrupt(): Promise<void> {
    await this.request("interrupt_request", {}, "control");
  }

  async heartbeat(text: string): Promise<string> {
    await this.#sockets.hb.send(text);
    return String(await this.#sockets.hb.receive());
  }

  async stop(): Promise<void> {
    if (!this.#gone) this.send("control", "shutdown_request", { restart: false });
    await this.exited;
    for (const socket of Object.values(this.#sockets)) socket.close();
  }
}

/** Starts the built kernel in `cwd`, in a process group of its own as Jupyter does. Call `stop` afterwards. */
export async function startKernel(cwd: string, env: NodeJS.ProcessEnv = {}): Promise<TestKernel> {
  const ports = await freePorts(["shell_port", "control_port", "stdin_port", "iopub_port", "hb_port"]);
  const key = randomUUID();
  const folder = mkdtempSync(join(tmpdir(), "cytolens-kernel-"));
  const file = join(folder, "connection.json");
  writeFileSync(file, JSON.stringify({ ...ports, key, ip: "127.0.0.1", transport: "tcp" }));
  const child = spawn(process.execPath, [command, "kernel", file], {
    cwd,
    env: { ...process.env, ...env },
    detached: true,
    stdio: ["ignore", "ignore", "pipe"],
  });
  const kernel = new TestKernel(child, key, ports);
  try {
    // A subscription takes effect some time after it is made, and what is published until then is lost.
    do await kernel.request("kernel_info_request");
    while (!kernel.messages.some(({ channel }) => channel === "iopub"));
  } finally {
    rmSync(folder, { recursive: true });
  }
  return kernel;
}
