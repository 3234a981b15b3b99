// TypeScript's types as Python annotations. Object types become TypedDicts, which end up in cytolens/types.py.
import { ts } from "ts-morph";
import { checker, contentOf, docOf, isOptional, kindOf, membersOf, partsOf } from "./declarations.js";
import { pythonName } from "./shapes.js";
import { docstring, indented, isIdentifier, pascalCase } from "./text.js";

/**
 * Where a type stands: the `name` of its member or parameter, and the `owner` of that.
 * @typedef {{ owner: string, name: string, input: boolean, aliased?: boolean }} Place
 */

/** TypeScript has one type of number, so only a name can tell that it is whole. */
const WHOLE_NAME =
  /^(id|ids|index|[czt]|level|row|rows|columns?|count|size|start|stop|step|workers|run|rating|matched|image|mask|rois|active|annotation|file|channels|series|sheet|part|background|assign|getWhereList|.*(Ids?|Numbers?|Count|Rows?|Object|Start|OrName))$/;
const WHOLE_OWNER = /^(ImageSize|Plane|PictureOptions|exportPng|readPlane|setProjection|.*Report)$/;
/** These have a `z` or a `size` that is a length. */
const FRACTIONAL_OWNER = /^(PartialXyz|MaskScale|MaskOffset|setPixelSize)$/;
const PATH_NAME = /^(source|path|folder|from|to|mask|points|shapes|table|rules|config|file)$/;

/** The classes that were met, by name. @type {Map<string, ts.Type>} */
export const classes = new Map();
/** The definitions for types.py, by name. Each is written late, when all renamed words are known. @type {Map<string, () => string>} */
export const definitions = new Map();
/** @type {Map<string, string>} */
const names = new Map();
/** A list that may hold such lists has no end to its annotation. @type {Set<ts.Type>} */
let unfinished = new Set();

/**
 * @param {ts.Type} type
 * @param {string} wanted
 * @param {(name: string) => () => string} define
 */
function named(type, wanted, define) {
  const text = checker.typeToString(type, undefined, ts.TypeFormatFlags.NoTruncation);
  // Two interfaces may have one name.
  const key = `${text} ${membersOf(type).map((member) => member.name)}`;
  let name = names.get(key);
  if (name) return name;
  name = wanted;
  for (let count = 2; definitions.has(name); count++) name = `${wanted}${count}`;
  names.set(key, name);
  definitions.set(name, () => "");
  const outer = unfinished;
  unfinished = new Set();
  definitions.set(name, define(name));
  unfinished = outer;
  return name;
}

/**
 * @param {ts.Type} type
 * @param {Place} place
 */
function nameFor(type, place) {
  const { owner, name } = place;
  const [base, added] = type.isIntersection() ? type.types : [];
  if (base?.isClassOrInterface() && added)
    return `${base.symbol.name}With${pascalCase(membersOf(added)[0]?.name ?? "")}`;
  const [argument] = type.aliasTypeArguments ?? [];
  if (type.aliasSymbol?.name === "Partial" && argument?.symbol) return `Partial${argument.symbol.name}`;
  const own = (argument ? undefined : type.aliasSymbol?.name) ?? type.symbol?.name;
  if (own && !own.startsWith("__")) return own;
  const tag = type.getProperty("kind") ?? type.getProperty("type");
  const kind = tag && checker.getTypeOfSymbol(tag);
  return kind?.isStringLiteral()
    ? pascalCase(`${kind.value} ${owner}`)
    : pascalCase(place.aliased ? owner : `${owner} ${name}`);
}

/**
 * @param {ts.Type} type
 * @param {Place} place
 */
function record(type, place) {
  return named(type, nameFor(type, place), (owner) => {
    const fields = membersOf(type).map((member) => {
      const optional = isOptional(member);
      const own = annotation(
        checker.getTypeOfSymbol(member),
        { owner, name: member.name, input: false },
        optional,
      );
      return {
        key: pythonName(member.name),
        text: optional ? `NotRequired[${own}]` : own,
        doc: docOf(member),
      };
    });
    const item = kindOf(type) === "listing" && contentOf(type);
    const base = item ? `list[${JSON.stringify(annotation(item, place))}]` : "TypedDict";
    return () => {
      if (!fields.every(({ key }) => isIdentifier(key))) {
        const pairs = fields.map(({ key, text }) => `"${key}": ${JSON.stringify(text.replaceAll('"', "'"))}`);
        return `${owner} = TypedDict("${owner}", {${pairs.join(", ")}})\n`;
      }
      const symbol = type.aliasSymbol?.name === owner ? type.aliasSymbol : type.symbol;
      const doc = docstring(1, [symbol?.name === owner ? docOf(symbol) : ""], {
        heading: "Keys",
        entries: fields.map(({ key, doc }) => [key, doc]),
      });
      return `class ${owner}(${base}):\n${indented(doc + fields.map(({ key, text }) => `${key}: ${text}\n`).join(""))}`;
    };
  });
}

/**
 * @param {ts.Type} type
 * @param {Place} place
 */
function primitive({ flags }, { owner, name, input }) {
  if (flags & (ts.TypeFlags.Null | ts.TypeFlags.Undefined | ts.TypeFlags.Void)) return "None";
  if (flags & ts.TypeFlags.StringLike) return input && PATH_NAME.test(name) ? "str | PathLike[str]" : "str";
  if (flags & ts.TypeFlags.BigIntLike) return "int";
  if (!(flags & ts.TypeFlags.NumberLike)) return "Any";
  const whole = (WHOLE_NAME.test(name) || WHOLE_OWNER.test(owner)) && !FRACTIONAL_OWNER.test(owner);
  return whole ? "int" : "float";
}

/**
 * @param {ts.Type} type
 * @param {Place} place
 * @returns {string}
 */
function alternative(type, place) {
  const { input } = place;
  const handle = /^(Image|Roi)Handle$/.exec(type.symbol?.name)?.[1];
  if (handle) return handle;
  const content = contentOf(type);
  const inside = () => {
    if (!content || unfinished.has(content)) return "Any";
    unfinished.add(content);
    const text = annotation(content, place);
    unfinished.delete(content);
    return text;
  };
  switch (kindOf(type)) {
    case "primitive":
      return primitive(type, place);
    case "table":
      return input ? "ArrowStream | AnnotatedData | Mapping[str, Any]" : "pa.Table";
    case "bytes":
      return "bytes";
    case "numbers":
      return "np.ndarray";
    case "vector":
    case "arrayLike":
      return "ArrayLike";
    case "list":
      return `${input || type.symbol?.name !== "Array" ? "Sequence" : "list"}[${inside()}]`;
    case "class":
      classes.set(type.symbol.name, checker.getDeclaredTypeOfSymbol(type.symbol));
      return type.symbol.name.endsWith("Column") ? "Column" : type.symbol.name;
    case "function": {
      const [signature] = type.getCallSignatures();
      const returned = signature ? annotation(signature.getReturnType(), { ...place, input: false }) : "Any";
      // Which of several types a callback gets depends on another argument.
      const given = signature?.parameters.map(checker.getTypeOfSymbol) ?? [];
      const types = given.map((each) =>
        partsOf(each).length > 1 ? "Any" : annotation(each, { ...place, input: false }),
      );
      return `Callable[[${types.join(", ")}], ${returned}]`;
    }
    case "listing":
      return record(type, place);
    default:
      if (type.symbol?.name === "Date") return "date";
      if (content)
        return input || kindOf(type) === "map" ? `Mapping[str, ${inside()}]` : `dict[str, ${inside()}]`;
      return membersOf(type).length > 0 ? record(type, place) : "dict[str, Any]";
  }
}

/**
 * @param {ts.Type[]} parts
 * @param {Place} place
 */
export function union(parts, place) {
  const truths = parts.filter(({ flags }) => flags & ts.TypeFlags.BooleanLiteral);
  const literals = parts.flatMap((part) => (part.isStringLiteral() ? JSON.stringify(part.value) : []));
  if (truths.length === 1)
    literals.push(pascalCase(checker.typeToString(/** @type {ts.Type} */ (truths[0]))));
  // A piece of SQL is the library's own, and no user can make one.
  const others = parts.filter(
    (part) => !part.isStringLiteral() && !truths.includes(part) && part.symbol?.name !== "Sql",
  );
  const texts = new Set([
    ...(literals.length > 0 ? [`Literal[${literals.join(", ")}]`] : []),
    ...(truths.length > 1 ? ["bool"] : []),
    ...others.map((part) => alternative(part, place)),
  ]);
  if (texts.has("Any")) return "Any";
  if (texts.has("int") && /Ids|objects/.test(place.name)) texts.delete("float");
  if (texts.delete("None")) texts.add("None");
  return [...texts].join(" | ");
}

/**
 * @param {ts.Type} type
 * @param {Place} place
 * @param {boolean} [optional] Its `undefined` only says that it may be left out.
 * @returns {string}
 */
export function annotation(type, place, optional = false) {
  const parts = partsOf(type).filter(({ flags }) => !(optional && flags & ts.TypeFlags.Undefined));
  const known = type.aliasSymbol ? type : checker.getNonNullableType(type);
  const alias = known.aliasTypeArguments ? undefined : known.aliasSymbol?.name;
  const text = () => union(parts, alias ? { ...place, owner: alias, aliased: true } : place);
  if (place.name === "toJSON" && !known.isClassOrInterface()) return "dict[str, Any]";
  if (
    !alias ||
    parts.length < 3 ||
    alias === "Column" ||
    !parts.every((part) => ["object", "class"].includes(kindOf(part)))
  )
    return text();
  return named(type, alias, (name) => {
    const definition = `${name}: TypeAlias = (${text().replace(/\S+( \| )?/g, (part) => `${JSON.stringify(part)}\n`)})\n`;
    return () => definition;
  });
}
