const MOST_ENTRIES = 10_000;
/** History is not kept between runs of the kernel, so there is only one session. */
const SESSION = 1;

interface HistoryRequest {
  hist_access_type?: string;
  output?: boolean;
  session?: number;
  start?: number;
  stop?: number | null;
  n?: number | null;
  pattern?: string;
  unique?: boolean;
}

interface Entry {
  count: number;
  code: string;
  output: string | null;
}

function globPattern(glob: string): RegExp {
  const literal = glob.replace(/[\\^$.+()[\]{}|]/g, "\\$&");
  return new RegExp(`^${literal.replace(/\*+/g, ".*").replaceAll("?", ".")}$`, "s");
}

/** The cells that have run, which consoles recall with the arrow keys. */
export class History {
  readonly #entries: Entry[] = [];

  add(entry: Entry): void {
    if (this.#entries.push(entry) > MOST_ENTRIES) this.#entries.shift();
  }

  find(request: HistoryRequest): unknown[] {
    const { hist_access_type: access, session, start = 0, stop, n, pattern = "*" } = request;
    let found = this.#entries;
    if (access === "range") {
      if (session && session !== SESSION) return [];
      found = found.filter(({ count }) => count >= start && count < (stop || Infinity));
    } else if (access === "search") {
      const wanted = globPattern(pattern);
      found = found.filter(({ code }) => wanted.test(code));
      const last = new Map(found.map((entry) => [entry.code, entry]));
      if (request.unique) found = found.filter((entry) => last.get(entry.code) === entry);
    }
    if (access !== "range" && typeof n === "number") found = found.slice(Math.max(0, found.length - n));
    return found.map(({ count, code, output }) => [SESSION, count, request.output ? [code, output] : code]);
  }
}
