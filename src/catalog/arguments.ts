import { InputError } from "../common/errors.js";

export function checkName(what: string, name: unknown): string {
  if (typeof name !== "string" || name.trim() === "") {
    throw new InputError(`${what} must be text that is not blank.`);
  }
  return name;
}

export function checkDescription(description: unknown): string {
  if (typeof description !== "string") throw new InputError("A description must be text.");
  return description;
}

export function asList<T>(value: T | readonly T[]): readonly T[] {
  return Array.isArray(value) ? value : [value as T];
}
