import { createContext } from "preact";
import { useContext, useEffect, useState } from "preact/hooks";
import type { Args, Queries, Result } from "../../src/viewer/protocol.js";
import type { Layout } from "../../src/viewer/settings.js";
import { complaint } from "./connection.js";
import type { Store } from "./store.js";

export const StoreContext = createContext<Store | undefined>(undefined);

export function useStore(): Store {
  return useContext(StoreContext) as Store;
}

export interface Answer<T> {
  /** The latest that arrived, which is an earlier question's while `loading`. */
  value?: T;
  error?: string;
  loading: boolean;
}

/**
 * Asks the kernel whenever the arguments, or the state named in `dependsOn`, change. The earlier
 * question is cancelled, so its answer never replaces a newer one. No arguments, no question.
 */
export function useQuery<M extends keyof Queries>(
  method: M,
  args: Args<M> | undefined,
  dependsOn: unknown[] = [],
  delayMs = 0,
): Answer<Result<M>> {
  const { connection } = useStore();
  const question = args && JSON.stringify([args, dependsOn]);
  const [answer, setAnswer] = useState<{ question?: string; value?: Result<M>; error?: string }>({});
  useEffect(() => {
    if (question === undefined) return;
    const cancel = new AbortController();
    const timer = setTimeout(() => {
      connection.request(method, JSON.parse(question)[0], cancel.signal).then(
        (value) => cancel.signal.aborted || setAnswer({ question, value }),
        (error) => cancel.signal.aborted || setAnswer({ question, error: complaint(error) }),
      );
    }, delayMs);
    return () => {
      clearTimeout(timer);
      cancel.abort();
    };
  }, [connection, method, question, delayMs]);
  if (question === undefined) return { loading: false };
  return { value: answer.value, error: answer.error, loading: answer.question !== question };
}

/** The state that decides what a picture made by the kernel looks like. */
export function pictureState(store: Store): unknown[] {
  return [store.get("channels").filter(({ visible }) => visible), store.get("z"), store.get("scene").t];
}

export function setLayout(store: Store, change: Partial<Layout>): void {
  store.steer(`layout ${Object.keys(change)}`, "setLayout", change, [
    "layout",
    (now) => ({ ...now, ...change }),
  ]);
}
