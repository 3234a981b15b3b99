import { Link2, TriangleAlert } from "lucide-preact";
import type { JSX } from "preact";
import type { LinkOptions } from "../../src/catalog/workflows/link-options.js";
import { counted } from "../../src/common/words.js";
import type { LinkReport, LinkState } from "../../src/viewer/protocol/view-state.js";
import { formatCount } from "../../src/viewer/queries/format.js";
import { Menu, Select } from "../controls/buttons.js";
import { useStore } from "../kernel/hooks.js";

type Counted = Extract<LinkState, { status: "counted" }>;

function keyText({ object, offset = 0, by, x, y }: LinkOptions): string {
  if (by === "position" || !object) return `position (${x}, ${y})`;
  return `${object}${offset === 0 ? "" : ` ${offset > 0 ? "+" : "−"} ${Math.abs(offset)}`}`;
}

function mismatches(report: LinkReport): string[] {
  const { rowsWithoutObject, objectsWithoutRow, duplicateRows, backgroundRows } = report;
  const counts = [
    rowsWithoutObject ? `${counted(rowsWithoutObject, "row")} without an object` : "",
    objectsWithoutRow ? `${counted(objectsWithoutRow, "object")} without a row` : "",
    duplicateRows ? counted(duplicateRows, "duplicate row") : "",
    backgroundRows ? `${counted(backgroundRows, "background row")} left out` : "",
  ].filter(Boolean);
  return counts.length > 0 ? [`${formatCount(report.matched)} matched`, ...counts] : [];
}

/** The link in a few words. A click opens the evidence for it. */
export function LinkStatus(): JSX.Element | null {
  const link = useStore().get("link");
  if (link.status === "counting") {
    return (
      <span class="counting">
        Counting objects…
        <progress aria-label="Share of the mask that has been read" max={100} value={link.percent ?? 0} />
      </span>
    );
  }
  if (link.status === "failed") return <Problem text={link.message} />;
  if (link.status !== "counted") return null;
  const { report, chosen } = link;
  const { key, refused, warnings = [], evidence = [] } = report;
  const linkedBy = key?.object || key?.x ? `Linked by ${keyText(key)}` : "Linked";
  const problems = refused ? [`Not linked. ${warnings[0]}`] : [...warnings, ...mismatches(report)];
  const text = [
    ...(problems.length === 0 || chosen ? [linkedBy] : []),
    ...problems,
    ...(chosen ? evidence : []),
  ].join(" · ");
  const label =
    problems.length > 0 ? (
      <Problem text={text} />
    ) : (
      <span class="link-text" title={text}>
        <Link2 size={13} aria-hidden /> {text}
      </span>
    );
  return <Menu label={label}>{(close) => <LinkPanel link={link} close={close} />}</Menu>;
}

function Problem({ text }: { text: string }): JSX.Element {
  return (
    <span class="warning link-text link-report" title={text}>
      <TriangleAlert size={13} aria-hidden /> {text}
    </span>
  );
}

function LinkPanel({ link: { report, given }, close }: { link: Counted; close(): void }): JSX.Element {
  const store = useStore();
  const { key = {}, evidence = [], warnings = [], refused } = report;
  const parts = [
    ...(key.object || key.x ? [["Object", keyText(key)]] : []),
    ...(key.image ? [["Image", [key.image].flat().join(" with ")]] : []),
    ...(key.mask ? [["Mask", key.mask]] : []),
    ...(key.time ? [["Timepoint", key.time]] : []),
  ];
  const show = (what: "objects" | "rows", count: number, text: string): JSX.Element | false =>
    count > 0 && (
      <button
        type="button"
        class="item"
        onClick={() => {
          close();
          void store.intend("showUnmatched", { what, seen: store.seen });
        }}
      >
        {`Show the ${text}`}
      </button>
    );
  return (
    <div class="link-panel">
      <h4>{refused ? "Proposed key" : "Key"}</h4>
      <dl>
        {parts.map(([role, column]) => (
          <div key={role}>
            <dt>{role}</dt>
            <dd>{column}</dd>
          </div>
        ))}
      </dl>
      <h4>Evidence</h4>
      {warnings.map((text) => (
        <p class="warning" key={text}>
          {text}
        </p>
      ))}
      {evidence.map((text) => (
        <p key={text}>{text}</p>
      ))}
      {warnings.length + evidence.length === 0 && (
        <p>The table has no positions or areas to check the ids by.</p>
      )}
      {!refused && (
        <>
          <h4>{`${counted(report.matched, "object")} matched`}</h4>
          {show(
            "objects",
            report.objectsWithoutRow,
            `${counted(report.objectsWithoutRow, "object")} without a row`,
          )}
          {show(
            "rows",
            report.rowsWithoutObject,
            `${counted(report.rowsWithoutObject, "row")} without an object`,
          )}
        </>
      )}
      {given && <KeyChoice given={given} />}
    </div>
  );
}

const OFFSETS = { "0": "as it is", "1": "plus 1", "-1": "minus 1" };

function KeyChoice({ given }: { given: LinkOptions }): JSX.Element {
  const store = useStore();
  const columns = (store.get("table")?.columns ?? []).filter(({ kind }) => kind !== "other");
  // A column may have any name, so its choice is marked.
  const choices = ["position", ...columns.map(({ name }) => `:${name}`)];
  const now = given.by === "position" ? "position" : given.object ? `:${given.object}` : null;
  const { object, offset = 0, by: _, ...others } = given;
  const change = (key: LinkOptions): unknown => store.intend("setLink", { ...others, ...key });
  return (
    <>
      <h4>Change the key</h4>
      <div class="line">
        <Select
          label="Link by"
          none="Let the evidence decide"
          value={now}
          options={choices}
          text={(choice) => (choice === "position" ? "Each row's position" : choice.slice(1))}
          onChange={(choice) =>
            change(choice === "position" ? { by: "position" } : choice ? { object: choice.slice(1) } : {})
          }
        />
        {object && (
          <Select
            label="Add to each id"
            value={String(offset)}
            options={[...new Set([...Object.keys(OFFSETS), String(offset)])]}
            text={(each) => OFFSETS[each as "0"] ?? each}
            onChange={(each) => change({ object, offset: Number(each) })}
          />
        )}
      </div>
    </>
  );
}
