import { findTag, tagsOf } from "../catalog/tags.js";
import { InputError } from "../common/errors.js";
import { breathe, withProgress } from "../common/task.js";
import { listed } from "../common/words.js";
import type { Records } from "../storage/store.js";
import type { TagEntry } from "./report.js";
import { isCaptureLabel, type Judge, type Tagged, type TaggedType, type Verdict } from "./rule.js";

/** What the rules of one run say of each object. */
export class Decisions {
  /** In the order of the rules. */
  readonly #verdicts = new Map<Tagged, Map<Judge, Verdict[]>>();

  constructor(private readonly removeManual: boolean) {}

  /** Rules that read tags are asked until their answers settle, so that a second run has nothing to do. */
  async collect(judges: readonly Judge[], objectsOf: (type: TaggedType) => readonly Tagged[]): Promise<void> {
    const readers = judges.filter(({ readsTags }) => readsTags);
    await this.#ask([...judges.filter(({ readsTags }) => !readsTags), ...readers], objectsOf);
    for (let round = 0; readers.length > 0; round++) {
      const changed = await this.#ask(readers, objectsOf);
      if (changed.size === 0) return;
      if (round > readers.length)
        throw new InputError(`These rules read tags that they change, and never settle: ${listed(changed)}.`);
    }
  }

  /** Gives the rules that changed their mind. */
  #ask(judges: readonly Judge[], objectsOf: (type: TaggedType) => readonly Tagged[]): Promise<Set<string>> {
    const total = judges.reduce((sum, { type }) => sum + objectsOf(type).length, 0);
    return withProgress("Applying rules", async (progress) => {
      const changed = new Set<string>();
      let done = 0;
      for (const judge of judges) {
        for (const object of objectsOf(judge.type)) {
          const verdicts = await judge.verdicts(object);
          const byJudge = this.#verdicts.get(object) ?? new Map<Judge, Verdict[]>();
          if (byJudge.get(judge)?.[0]?.holds !== verdicts[0]?.holds) changed.add(judge.label);
          this.#verdicts.set(object, byJudge.set(judge, verdicts));
          progress.update(++done, total);
          await breathe();
        }
      }
      return changed;
    });
  }

  get objects(): Iterable<Tagged> {
    return this.#verdicts.keys();
  }

  /** What follows for an object's tags as `records` has them. A tag is wanted if any rule wants it. */
  entries(records: Records, object: Tagged): TagEntry[] {
    const byTag = new Map<string, { judge: Judge; verdict: Verdict }[]>();
    for (const [judge, verdicts] of this.#verdicts.get(object) ?? []) {
      for (const verdict of verdicts)
        byTag.get(verdict.tag)?.push({ judge, verdict }) ?? byTag.set(verdict.tag, [{ judge, verdict }]);
    }
    const { type, id, name } = object;
    const entries: TagEntry[] = [];
    for (const [tag, all] of byTag) {
      const known = findTag(records, object, tag);
      const holding = all.find(({ verdict }) => verdict.holds);
      if (!holding && (!known || all.some(({ verdict }) => verdict.holds === undefined))) continue;
      const { judge, verdict } =
        holding ?? all.find((each) => each.judge.absolute) ?? (all[0] as (typeof all)[0]);
      const mayRemove = known?.rule === undefined ? this.removeManual : !isCaptureLabel(known.rule);
      const action = !known ? "added" : !holding && judge.absolute && mayRemove ? "removed" : "kept";
      entries.push({
        type,
        id,
        name,
        tag,
        action,
        rule: judge.label,
        holds: !!holding,
        values: verdict.values,
      });
    }
    return entries;
  }

  /** The tags that an object will have, by what has been decided so far. */
  tagsAfter(records: Records, object: Tagged): string[] {
    const tags = new Set(tagsOf(records, object).map(({ text }) => text));
    for (const { tag, action } of this.entries(records, object))
      tags[action === "removed" ? "delete" : "add"](tag);
    return [...tags];
  }
}
