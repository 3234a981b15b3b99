import { Funnel, X } from "lucide-preact";
import type { JSX } from "preact";
import { useRef, useState } from "preact/hooks";
import { writtenName } from "../../src/tables/conditions/tokens.js";
import type { Failure } from "../../src/viewer/protocol/messages.js";
import type { TableState } from "../../src/viewer/protocol/view-state.js";
import { FILTER } from "../../src/viewer/state/settings.js";
import { IconButton } from "../controls/buttons.js";
import { KernelError } from "../kernel/connection.js";
import { useStore } from "../kernel/hooks.js";
import { type Completion, complete } from "./completion.js";

interface Draft {
  text: string;
  /** The filter that was in force when typing began. Once that changes, the box shows the new one. */
  over: string;
  failure?: Failure;
}

export function FilterBox({ columns, keys }: Pick<TableState, "columns" | "keys">): JSX.Element {
  const store = useStore();
  const { clause, warning } = store.get("selection").chips.find(({ name }) => name === FILTER) ?? {};
  const applied = clause?.kind === "condition" ? clause.condition : "";
  const [edited, setDraft] = useState<Draft | undefined>(undefined);
  const [offer, setOffer] = useState<(Completion & { active: number }) | undefined>(undefined);
  const [running, setRunning] = useState<readonly AbortController[]>([]);
  const [dismissed, setDismissed] = useState<string | undefined>(undefined);
  const input = useRef<HTMLInputElement>(null);
  const draft = edited?.over === applied || input.current?.matches(":focus") ? edited : undefined;
  const text = draft?.text ?? applied;

  const type = ({ value, selectionStart }: HTMLInputElement): void => {
    setDraft({ text: value, over: applied });
    const completion = complete(
      value,
      selectionStart ?? value.length,
      columns.map(({ name }) => name),
    );
    setOffer(completion && { ...completion, active: -1 });
  };
  const accept = (column: string | undefined): void => {
    if (!offer || !input.current || column === undefined) return;
    input.current.setRangeText(writtenName(column), offer.from, offer.to, "end");
    setDraft({ text: input.current.value, over: applied });
    setOffer(undefined);
  };
  const cancel = (): void => {
    for (const request of running) request.abort();
  };
  const apply = async (): Promise<void> => {
    const mine = new AbortController();
    setRunning((now) => [...now, mine]);
    setOffer(undefined);
    setDismissed(undefined);
    const wanted = text.trim() ? ({ kind: "condition", condition: text } as const) : null;
    // A filter that is still under way gives way to this one, but not to a typo.
    if (wanted && running.length > 0) store.ask("checkFilter", { condition: text }).then(cancel, () => {});
    else cancel();
    try {
      await store.ask("setClause", { name: FILTER, clause: wanted }, mine.signal);
      setDraft((now) => (now?.text === text ? undefined : now));
    } catch (error) {
      if (!(error instanceof KernelError) || error.failure.outdated) return;
      setDraft((now) => (now && now.text !== text ? now : { text, over: applied, failure: error.failure }));
    } finally {
      setRunning((now) => now.filter((other) => other !== mine));
    }
  };
  const press = (event: KeyboardEvent): void => {
    const step = { ArrowDown: 1, ArrowUp: -1 }[event.key];
    if (offer && step)
      setOffer({
        ...offer,
        active: (Math.max(offer.active, -step) + step + offer.columns.length) % offer.columns.length,
      });
    else if (offer && event.key === "Tab") accept(offer.columns[Math.max(0, offer.active)]);
    else if (offer && event.key === "Enter" && offer.active >= 0) accept(offer.columns[offer.active]);
    else if (event.key === "Enter") void apply();
    else if (event.key !== "Escape") return;
    else if (offer) setOffer(undefined);
    else {
      cancel();
      setDraft(undefined);
      setDismissed(warning);
    }
    event.preventDefault();
  };

  const example = columns.find(({ name, kind }) => kind === "number" && !keys.includes(name));
  return (
    <div class="filter" aria-busy={running.length > 0}>
      <Funnel size={14} aria-hidden />
      <input
        ref={input}
        role="combobox"
        aria-label="Filter"
        aria-autocomplete="list"
        aria-expanded={offer !== undefined}
        aria-controls={offer && "columns"}
        aria-activedescendant={offer && offer.active >= 0 ? `column-${offer.active}` : undefined}
        aria-invalid={draft?.failure !== undefined}
        placeholder={example ? `Filter, such as ${writtenName(example.name)} > 10` : "Filter"}
        spellcheck={false}
        autocomplete="off"
        value={text}
        onInput={(event) => type(event.currentTarget)}
        onKeyDown={press}
        onBlur={() => setOffer(undefined)}
      />
      {offer && (
        <div class="sheet suggestions" id="columns" role="listbox" aria-label="Columns">
          {offer.columns.map((column, position) => (
            <div
              key={column}
              id={`column-${position}`}
              role="option"
              tabIndex={-1}
              aria-selected={position === offer.active}
              onPointerDown={(event) => {
                event.preventDefault();
                accept(column);
              }}
            >
              {column}
            </div>
          ))}
        </div>
      )}
      {draft?.failure && <FilterError text={text} failure={draft.failure} />}
      {warning && warning !== dismissed && !draft && (
        <div class="sheet filter-warning" role="status">
          <span class="warning">{warning}</span>
          <IconButton icon={X} size={14} label="Dismiss the warning" onClick={() => setDismissed(warning)} />
        </div>
      )}
    </div>
  );
}

function FilterError({
  text,
  failure: { message, problem, position },
}: {
  text: string;
  failure: Failure;
}): JSX.Element {
  const culprit =
    position === undefined ? "" : (/^(`[^`]*`?|[\p{L}\p{N}_.]+|.?)/u.exec(text.slice(position))?.[0] ?? "");
  return (
    <div class="sheet filter-error" role="alert">
      {position !== undefined && (
        <code>
          {text.slice(0, position)}
          <mark>{culprit || " "}</mark>
          {text.slice(position + culprit.length)}
        </code>
      )}
      {problem ?? message}
    </div>
  );
}
