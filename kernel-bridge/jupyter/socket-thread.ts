// Owns the five sockets. It answers what needs no cell state, and passes the rest to the main thread.
import { once } from "node:events";
import { writeSync } from "node:fs";
import { type MessagePort, parentPort, Worker, workerData } from "node:worker_threads";
import { Publisher, Router } from "zeromq";
import { CytolensError, messageOf } from "../../src/common/errors.js";
import type { Connection } from "./connection.js";
import { Interrupter } from "./interrupter.js";
import { kernelInfo } from "./kernel-info.js";
import { type Json, type Message, SOCKETS_CLOSED, type ToMain, type ToSockets } from "./messages.js";
import { Outbox } from "./outbox.js";
import { Wire } from "./wire.js";

export interface SocketThreadData {
  connection: Connection;
  shared: Int32Array;
  /** A port of its own, since `prompt` reads it without returning to the event loop. */
  inputReplies: MessagePort;
}

const PARENT_CHECK_MS = 500;
/** How long a busy main thread gets to exit by itself. Jupyter sends SIGTERM after 2.5 s. */
const EXIT_GRACE_MS = 2000;

const { connection, shared, inputReplies } = workerData as SocketThreadData;
const wire = new Wire(connection);
const interrupter = new Interrupter(shared);
const tell = (event: ToMain) => parentPort?.postMessage(event);
const log = (text: string) => writeSync(2, `Cytolens kernel: ${text}\n`);

// With no high-water mark nothing is dropped, and a send never has to wait for the one before it.
const options = {
  sendHighWaterMark: 0,
  sendTimeout: 0,
  linger: 500,
  ipv6: connection.addresses.hb.includes("["),
};
const sockets = {
  shell: new Router({ ...options, handover: true }),
  control: new Router({ ...options, handover: true }),
  stdin: new Router({ ...options, handover: true }),
  iopub: new Publisher(options),
  hb: new Router(options),
};

const outbox = new Outbox((message) => {
  const socket = sockets[message.channel];
  if (socket.closed) return;
  socket
    .send(wire.encode(message))
    .catch((error) => log(`${message.type} was not sent: ${messageOf(error)}`));
});

function interrupt(): void {
  interrupter.raise();
  tell({ kind: "interrupt" });
}

function close(): void {
  outbox.flush();
  interrupter.stop();
  for (const socket of Object.values(sockets)) socket.close();
  // The reads that were waiting have to end first.
  setTimeout(() => {
    Atomics.store(shared, SOCKETS_CLOSED, 1);
    Atomics.notify(shared, SOCKETS_CLOSED);
  });
}

function shutDown(): void {
  interrupt();
  tell({ kind: "shutdown" });
  setTimeout(() => process.kill(process.pid, "SIGKILL"), EXIT_GRACE_MS);
}

function answer(channel: "shell" | "control", origin: Message): void {
  const reply = (content: Json) => {
    const type = origin.header.msg_type.replace(/_request$/, "_reply");
    outbox.status(origin, "busy");
    outbox.send({ channel, type, origin, content: JSON.stringify(content) });
    outbox.status(origin, "idle");
  };
  const type = origin.header.msg_type;
  if (type === "kernel_info_request") reply(kernelInfo());
  else if (type === "interrupt_request") {
    interrupt();
    reply({ status: "ok" });
  } else if (type === "shutdown_request") {
    reply({ status: "ok", restart: origin.content.restart === true });
    shutDown();
  } else if (channel === "shell") tell({ kind: "request", message: origin });
  else reply({ status: "error", ename: "InputError", evalue: `${type} is not supported.`, traceback: [] });
}

async function listen(socket: Router, handle: (frames: Buffer[]) => unknown): Promise<void> {
  for await (const frames of socket) {
    try {
      await handle(frames);
    } catch (error) {
      log(`a message was ignored: ${messageOf(error)}.`);
    }
  }
}

function isAlive(pid: number): boolean {
  try {
    return process.kill(pid, 0);
  } catch (error) {
    return (error as NodeJS.ErrnoException).code === "EPERM";
  }
}

function watchParent(): void {
  const parent = process.ppid;
  // Jupyter's own id matters when a wrapper stands between it and the kernel. On Windows it is a handle instead.
  const jupyter = process.platform === "win32" ? 0 : Number(process.env.JPY_PARENT_PID);
  const watched = [parent, jupyter].filter((pid) => pid > 0 && isAlive(pid));
  const timer = setInterval(() => {
    if (process.ppid === parent && watched.every(isAlive)) return;
    clearInterval(timer);
    shutDown();
  }, PARENT_CHECK_MS);
}

watchParent();
const sigint = new Worker(new URL("./sigint-thread.js", import.meta.url));
sigint.on("message", (event) => event === "interrupt" && interrupt());
await once(sigint, "message");

for (const [channel, address] of Object.entries(connection.addresses)) {
  await sockets[channel as keyof typeof sockets].bind(address).catch((error) => {
    throw new CytolensError(`The kernel cannot listen on ${address} (${messageOf(error)}).`);
  });
}
outbox.status(undefined, "starting");

parentPort?.on("message", (event: ToSockets) => {
  if (event.kind === "send") outbox.send(event.message);
  else if (event.kind === "stream") outbox.stream(event.origin, event.name, event.text);
  else if (event.kind === "status") outbox.status(event.origin, event.state);
  else if (event.kind === "stuck") interrupter.terminate();
  else close();
});
void listen(sockets.hb, (frames) => sockets.hb.send(frames));
void listen(sockets.shell, (frames) => answer("shell", wire.decode(frames)));
void listen(sockets.control, (frames) => answer("control", wire.decode(frames)));
void listen(sockets.stdin, (frames) => inputReplies.postMessage(wire.decode(frames)));
