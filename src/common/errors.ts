/** The base of every error that Cytolens raises on purpose. Its message names the cause and the way out. */
export class CytolensError extends Error {
  override name = "CytolensError";
}

/** An argument or a call that cannot be accepted. Nothing was changed. */
export class InputError extends CytolensError {
  override name = "InputError";
}

interface FilePlace {
  /** One-based, as an editor counts. */
  line?: number;
  column?: string;
}

/** A file or URL that is missing, damaged, ambiguous or of an unsupported kind. */
export class FileError extends CytolensError {
  override name = "FileError";
  /** The path or URL. */
  readonly file: string;
  /** The line of the fault, if it has one. */
  readonly line: number | undefined;
  /** The name of the column with the fault, if it has one. */
  readonly column: string | undefined;

  constructor(file: string, problem: string, { line, column, ...options }: FilePlace & ErrorOptions = {}) {
    const place = [file];
    if (line !== undefined) place.push(`line ${line}`);
    if (column !== undefined) place.push(`column "${column}"`);
    super(`${place.join(", ")}: ${problem}`, options);
    this.file = file;
    this.line = line;
    this.column = column;
  }
}

const EXCERPT_REACH = 60;

/** A condition that cannot be parsed or does not fit its table. The message points at the place. */
export class ConditionError extends CytolensError {
  override name = "ConditionError";

  constructor(
    /** What is wrong, without the excerpt. */
    readonly problem: string,
    /** The condition as it was given. */
    readonly condition: string,
    /** Where in the condition the fault is, from 0. */
    readonly position: number,
  ) {
    const start = Math.max(0, position - EXCERPT_REACH);
    const excerpt = condition.slice(start, position + EXCERPT_REACH).replace(/\s/g, " ");
    super(`${problem}\nAt position ${position + 1}:\n  ${excerpt}\n  ${" ".repeat(position - start)}^`);
  }
}

/** A workspace that is closed, damaged, too new, or does not allow the change. Its last state is whole. */
export class WorkspaceError extends CytolensError {
  override name = "WorkspaceError";
}

/** An OMERO server that cannot be reached, or that refuses a login or a call. */
export class OmeroError extends CytolensError {
  override name = "OmeroError";
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}
