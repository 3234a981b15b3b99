import { once } from "node:events";
import { type AddressInfo, connect, createServer, type Server, type Socket } from "node:net";

/** A remote hub: 100 ms more for a round trip, and 20 Mbit/s each way for all connections together. */
const ONE_WAY_MS = 50;
const BYTES_PER_MS = 2500;
/** On loopback like the rest, but not a name that a page takes for its own machine. */
const REMOTE_HOST = "127.0.0.2";

export async function listen(server: Server, host = "127.0.0.1"): Promise<string> {
  await once(server.listen(0, host), "listening");
  return `http://${host}:${(server.address() as AddressInfo).port}`;
}

interface Link {
  origin: string;
  /** Until this is set, bytes pass at once. */
  slow: boolean;
  close(): void;
}

/** A proxy for HTTP and WebSockets alike, in front of a server on this machine. */
export async function slowLink(target: string): Promise<Link> {
  const sockets = new Set<Socket>();
  const freeAt = { up: 0, down: 0 };
  const relay = (from: Socket, to: Socket, way: keyof typeof freeAt): void => {
    let delivered = Promise.resolve();
    const send = (bytes: number, deliver: () => void): void => {
      const now = performance.now();
      if (link.slow) freeAt[way] = Math.max(now, freeAt[way]) + bytes / BYTES_PER_MS;
      const due = link.slow && new Promise((done) => setTimeout(done, freeAt[way] + ONE_WAY_MS - now));
      delivered = delivered.then(() => due).then(deliver);
    };
    sockets.add(from.setNoDelay());
    from.on("data", (chunk) => send(chunk.length, () => to.write(chunk)));
    from.on("close", () => send(0, () => to.end()));
    from.on("error", () => to.destroy());
  };
  const server = createServer((page) => {
    const upstream = connect(Number(new URL(target).port), "127.0.0.1");
    relay(page, upstream, "up");
    relay(upstream, page, "down");
  });
  const link: Link = {
    origin: await listen(server, REMOTE_HOST),
    slow: false,
    close() {
      server.close();
      for (const socket of sockets) socket.destroy();
    },
  };
  return link;
}
