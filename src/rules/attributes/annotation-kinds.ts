import { type AnnotationRecord, annotationRecords, keyValuesOf } from "../../catalog/annotations/records.js";
import { nearest } from "../../common/suggest.js";
import type { Run, Tagged } from "../rule.js";
import { having, type Kind, numeric, textual } from "./kind.js";

interface Note {
  type: "annotation";
  record: AnnotationRecord | { kind: "tag"; text: string; namespace?: undefined };
}

const textOf = ({ record }: Note) =>
  "text" in record ? record.text : record.kind === "file" ? record.name : null;

export const ANNOTATION: Kind<Note> = {
  attributes: {
    name: textual(textOf),
    textvalue: textual(textOf),
    value: { read: (note) => (note.record.kind === "rating" ? note.record.rating : textOf(note)) },
    kind: textual(({ record }) => record.kind),
    ns: textual(({ record }) => record.namespace),
    namespace: textual(({ record }) => record.namespace),
  },
  steps: {},
};

const tags = (object: Tagged, run: Run): Note[] =>
  run.tagsOf(object).map((text) => ({ type: "annotation", record: { kind: "tag", text } }));

const others =
  (kind?: AnnotationRecord["kind"]) =>
  (object: Tagged, { catalog }: Run): Note[] =>
    annotationRecords(catalog.store, object)
      .filter((record) => !kind || record.kind === kind)
      .map((record) => ({ type: "annotation", record }));

const to = ["annotation"];

/** What everything that can be tagged has. */
export const ANNOTATED: Kind<Tagged> = {
  attributes: {
    id: numeric(({ id }) => id),
    name: textual(({ name }) => name),

    key: textual((object, { catalog }) => keyValuesOf(catalog.store, object).map(([key]) => key)),
    keyvalue: {
      holds: "text",
      argument: { what: "key", required: true },
      read(object, { catalog, notes }, wanted = "") {
        const pairs = keyValuesOf(catalog.store, object);
        const values = pairs.filter(([key]) => key === wanted).map(([, value]) => value);
        if (values.length > 0) return values;
        const meant = nearest(
          wanted,
          pairs.map(([key]) => key),
        );
        if (meant) notes.add(`Not every ${object.type} has a key "${wanted}". Did you mean "${meant}"?`);
        return null;
      },
    },
    hastag: { ...having("tag", (object, run) => run.tagsOf(object)), readsTags: true },
    rating: numeric((object, { catalog }) =>
      annotationRecords(catalog.store, object).flatMap((record) =>
        record.kind === "rating" ? record.rating : [],
      ),
    ),
  },
  steps: {
    tag: { to, readsTags: true, follow: tags },
    annotation: {
      to,
      readsTags: true,
      follow: (object, run) => [...tags(object, run), ...others()(object, run)],
    },
    comment: { to, follow: others("comment") },
    attachment: { to, follow: others("file") },
  },
};
