import type { AnyObject, Catalog } from "../catalog/catalog.js";
import type { Image } from "../catalog/image.js";
import { OBJECT_TYPES } from "../catalog/records.js";
import type { Roi } from "../catalog/rois/roi.js";
import type { LinkOptions } from "../catalog/workflows/link-options.js";
import type { RoiItem } from "./attributes/roi-kinds.js";

export const TAGGED_TYPES = [...OBJECT_TYPES, "roi"] as const;
export type TaggedType = (typeof TAGGED_TYPES)[number];
export type Tagged = AnyObject | RoiItem;

export const OPERATIONS = ["eq", "ne", "gt", "ge", "lt", "le", "match"] as const;

/** Makes tags of the parts of a name. */
export interface CaptureRule {
  /**
   * A regular expression, as Python reads it. Each match gives a tag: its first group, or else all of it.
   *
   * Only `\N{name}` is missing from Python 3.11's syntax, and accents are composed before matching. A pattern can
   * have 10,000 characters and 100 levels. A match of over a million steps ends the run with an error and nothing
   * applied. No rule removes a captured tag.
   */
  capture: string;
  /** What to tag. Images by default. */
  object?: TaggedType;
  /** Without it the name is cut at its first dot, so `0.5uM.tif` is read as `0`. */
  include_extension?: boolean;
  /** A Python format template over the groups, such as `"patient {}"`. */
  format?: string;
  /** Drops a match if any of its groups is listed. Case matters. */
  blacklist?: (string | number)[];
  description?: string;
}

/** One test of an attribute, in OMERO.AutoTagger's form. */
export interface AttributeTest {
  /**
   * The type to tag, any steps to children or parents, and an attribute.
   *
   * Case, underscores and plurals do not matter. A path through children holds if any child does, and so never
   * where there are none. Each test is judged by itself, so two may hold for different children. A path that ends
   * at an object means its name, and each step can be counted, as in `roicount`.
   *
   * The steps are `parent`, `child` and any type above or below; from an image also `roi`, `shape`, `channel`,
   * `mask` and `pixels`; and `tag`, `comment`, `attachment` and `annotation`. Below, a word in capitals is one more
   * item of the path, and one in brackets may be left out.
   *
   * - All that can be tagged: `id`, `name`, `description`, `key`, `keyvalue` KEY, `hastag` TAG, `rating`; but for
   *   ROIs, `created`.
   * - Image: `sizex` to `sizet`, `pixelsizex` to `pixelsizez` in micrometres, `dtype`, `pixelstype`, `path`,
   *   `channelnames`, `haschannel` NAME, `hasmask` NAME, `objectcount` [MASK], `saturatedfraction` [CHANNEL],
   *   `focusscore` [CHANNEL].
   * - Well: `row` and `column`, from 0.
   * - Channel: `name`, `index`, `saturatedfraction`, `focusscore`.
   * - Mask: `name`, `filename`, `sizex`, `sizey`, `sizez`, `sizet`, `objectcount`.
   * - ROI: `category`, `type`, `measurement` NAME, `property` NAME.
   * - Shape: `kind`, `textvalue`, `strokecolor`, `fillcolor`, `strokewidth`, `thez`, `thet`, `thec`, `locked`, and
   *   its numbers such as `radiusx`.
   * - Annotation: `kind`, `textvalue`, `value`, `ns`.
   *
   * Three attributes read every pixel of the finest level. An image whose file cannot be read keeps its tags, and
   * the report has a note.
   *
   * - `objectcount` is the number of distinct ids in the first mask, summed over timepoints, or 0 with no mask.
   * - `saturatedfraction` is the share of pixels at the type's maximum, in the worst channel. In 16 bits, a channel
   *   whose maximum is exactly 1023, 4095 or 16383 is taken to saturate there. Floats have none.
   * - `focusscore` is the variance of the four-neighbour Laplacian over the squared mean, in the sharpest plane of
   *   the first channel. Exposure does not change it, but noise and content do, so compare like with like.
   */
  attribute_path: string[];
  /** How to compare. `match` takes a pattern, which is anchored at the start only. */
  operation: (typeof OPERATIONS)[number];
  /**
   * What to compare with.
   *
   * Text is read as a number where this is one, so the pair `dose=10.0` equals `10` but not `"10"`. A colour is
   * OME's signed RGBA number or any CSS colour. A missing value passes only `ne`, and `eq` with `null`. Dates are
   * ordered only when they are written as `2024-03-31` is.
   */
  value: string | number | boolean | null;
}

/** Says whether an object gets the tag. */
export type Predicate<T = Image> = (object: T) => boolean | Promise<boolean>;

/**
 * Gives the tag `name` where all of its `rules`, its measurement and its `predicate` hold.
 *
 * Rules of one name are alternatives. A tag remembers its rule, and a person who adds that tag makes it their own.
 */
export interface NamedRule {
  name: string;
  /** What to tag: by default what the paths start with, or else images. */
  object?: TaggedType;
  /** Takes the tag off again where the rule no longer holds. True by default. */
  absolute?: boolean;
  rules?: AttributeTest[];
  /** The name of the table to measure. */
  table?: string;
  /** The condition that picks rows. By default all. */
  where?: string;
  /**
   * A condition on `count`, `total`, `fraction`, `mean(column)`, `median`, `min`, `max` and `sum`. By default
   * `count > 0`.
   *
   * `count` and the aggregates are of an image's picked rows, and `total` is of all its rows. They leave out NaN,
   * and rows with object id 0. An image with no rows has a `count`, `total` and `sum` of 0, and NaN for the rest.
   * That holds outside the table's container too, so limit such a run with `within`.
   *
   * Wells get their rows through the table's Well column, or else through their images. Rows whose image is unknown
   * are counted in the report's notes, and an image whose rows are in doubt is not judged. A rule costs two
   * queries, however many images there are.
   */
  having?: string;
  link?: LinkOptions;
  /** It is given what the rule tags: an image, unless `object` says otherwise. */
  predicate?(object: AnyObject | Roi): boolean | Promise<boolean>;
  description?: string;
}

/** A tagging rule. A function by itself tags images with its own name. */
export type Rule = CaptureRule | NamedRule | Predicate;

export type Value = string | number | boolean | null;
/** What decided a tag, by the name of the attribute or aggregate. */
export type Values = Record<string, Value | Value[]>;

/** What the rules of one run share. */
export interface Run {
  catalog: Catalog;
  notes: Set<string>;
  /** The tags that an object will have, as far as the run has decided them. */
  tagsOf(object: Tagged): string[];
}

/** One part of a named rule. */
export interface Test {
  readsTags?: boolean;
  /** Adds what it saw to `values`. Where it cannot tell it gives nothing, and the object stays as it is. */
  holds(object: Tagged, values: Values): boolean | undefined | Promise<boolean | undefined>;
}

export interface Verdict {
  tag: string;
  holds: boolean | undefined;
  values: Values;
}

/** A rule that has been checked. */
export interface Judge {
  /** What its tags remember it by. */
  label: string;
  type: TaggedType;
  absolute: boolean;
  readsTags: boolean;
  verdicts(object: Tagged): Verdict[] | Promise<Verdict[]>;
}

export const captureLabel = (pattern: string): string => `capture: ${pattern}`;
export const isCaptureLabel = (label: string): boolean => label.startsWith(captureLabel(""));
