// Tags and key-value pairs, in the form in which the two sides are compared.
import { type KeyValue, mapsOf } from "../../catalog/annotations/records.js";
import type { Pair } from "../../catalog/omero-details.js";
import { type Owner, tagsOf, tagText } from "../../catalog/tags.js";
import type { Records } from "../../storage/store.js";
import type { RemoteLink } from "../calls.js";
import { hasLocalChanges, type Item, pairOf } from "../compare.js";
import { pairsOf } from "../mirror.js";
import { groupBy } from "../remote.js";
import { isPartOfRoi } from "./rois.js";

export const ANNOTATION_KINDS = ["tag", "map"] as const;
type AnnotationKind = (typeof ANNOTATION_KINDS)[number];

/** The web client lets people edit only maps in this namespace, so a map that has none is given it. */
export const CLIENT_NAMESPACE = "openmicroscopy.org/omero/client/mapAnnotation";

export interface Content extends Item {
  /** A tag's text, or a map's pairs on one line. */
  what: string;
  namespace?: string | undefined;
  pairs?: KeyValue[];
}

/** Several people may each have linked a tag of one text. */
export type Linked = Content & { links: [RemoteLink, ...RemoteLink[]] };

const tag = (text: string): Content => ({ key: text, digest: text, what: text });

function map(key: number, { pairs = [], namespace }: Pick<Content, "namespace" | "pairs">): Content {
  const digest = JSON.stringify([namespace || CLIENT_NAMESPACE, pairs]);
  return {
    key,
    digest,
    what: pairs.map((pair) => pair.join("=")).join(", "),
    namespace: namespace || undefined,
    pairs,
  };
}

export function localAnnotations(records: Records, owner: Owner, kind: AnnotationKind): Content[] {
  return kind === "tag"
    ? tagsOf(records, owner).map(({ text }) => tag(text))
    : mapsOf(records, owner).map((each) => map(each.id, each));
}

export function remoteAnnotations(all: readonly RemoteLink[], owner: Owner, kind: AnnotationKind): Linked[] {
  const wanted = all.filter((link) =>
    kind === "tag"
      ? link.annotation.kind === "TagAnnotation" && link.annotation.text?.trim()
      : link.annotation.kind === "MapAnnotation" && !(owner.type === "roi" && isPartOfRoi(link)),
  );
  const grouped = groupBy(wanted, ({ annotation }) =>
    kind === "tag" ? tagText(annotation.text) : annotation.id,
  );
  return Array.from(grouped, ([key, links]) => ({
    ...(typeof key === "string" ? tag(key) : map(key, (links[0] as RemoteLink).annotation)),
    links: links as Linked["links"],
  }));
}

/** The record of a tag or map on which the two sides agree. */
export function annotationPairOf(local: Item, remote: Linked): Pair {
  const isOpen = remote.links.every((link) => link.canDelete && (!remote.pairs || link.annotation.canEdit));
  return { ...pairOf(local, remote), locked: isOpen ? undefined : true };
}

export function hasUnpushedAnnotations(records: Records, owner: Owner): boolean {
  return ANNOTATION_KINDS.some((kind) =>
    hasLocalChanges(pairsOf(records, owner, kind), localAnnotations(records, owner, kind)),
  );
}
