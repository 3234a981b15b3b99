import { execFileSync } from "node:child_process";
import { ts } from "ts-morph";
import { root } from "../lib/project.js";
import { python } from "../lib/setup.js";
import { BY_HAND } from "./additions.js";
import { classes, definitions } from "./annotations.js";
import { callable, signatures } from "./callables.js";
import { columnClass, handleClasses, isColumn, membersOfHandle } from "./classes.js";
import { checker, exported, snakeCase } from "./declarations.js";
import { recursive, renamed } from "./shapes.js";

const FOLDER = "kernel-bridge/python/cytolens";
const NOTICE = "# Generated from the TypeScript declarations by `npm run python-api`. Do not edit.";
/** What either file may need. Ruff takes out the rest. */
const IMPORTS = `from __future__ import annotations

import builtins
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date
from os import PathLike
from typing import TYPE_CHECKING, Any, Literal, TypeAlias, overload

import numpy as np
from numpy.typing import ArrayLike
from typing_extensions import NotRequired, Self, TypedDict

from . import _adapters, _handles
from ._arguments import given, optional
from ._arrays import Array, ImageArray
from ._frames import AnnotatedData, ArrowStream
from ._spatialdata import SpatialElements
from ._sidecar import call
from ._values import DEFAULT, Column

if TYPE_CHECKING:
    import pyarrow as pa
`;

/**
 * @param {string} file
 * @param {string} source
 */
function tidied(file, source) {
  /** @type {(input: string, ...args: string[]) => string} */
  const ruff = (input, ...args) =>
    execFileSync(python, ["-m", "ruff", ...args, "--quiet", "--stdin-filename", file], {
      cwd: root,
      input,
      encoding: "utf8",
    });
  return ruff(ruff(ruff(source, "format"), "check", "--fix-only"), "format");
}

/** Goes through the whole API, which also finds out how Python spells each name. Gives the two modules, unformatted. */
export function translate() {
  const wanted = exported.filter(({ name }) => !BY_HAND.test(name));
  const functions = wanted.filter(({ flags }) => flags & ts.SymbolFlags.Function);
  const functionTexts = functions.map((symbol) => callable(symbol.name, symbol));
  for (const symbol of wanted.filter(({ flags }) => flags & ts.SymbolFlags.Class))
    classes.set(symbol.name, checker.getDeclaredTypeOfSymbol(symbol));
  const handles = new Map();
  // Members lead to more classes, which this loop then reaches too.
  for (const { symbol } of classes.values())
    if (!isColumn(symbol)) handles.set(symbol, membersOfHandle(symbol));
  const columns = [...classes.values()]
    .map(({ symbol }) => symbol)
    .filter(isColumn)
    .map(columnClass);

  const names = [...classes.keys(), ...functions.map(({ name }) => snakeCase(name))];
  const api = [
    `"""The library's functions and classes."""\n\n${NOTICE}\n# mypy: disable-error-code="no-any-return"\n# ruff: noqa: E501, RUF002`,
    `${IMPORTS}\n    from .types import ${[...definitions.keys()].join(", ")}`,
    `__all__ = ${JSON.stringify(names)}`,
    ...functionTexts.map((text) => text()),
    // A method named `list` hides the type.
    ...handleClasses(handles).map((text) =>
      text.includes("def list(") ? text.replaceAll("list[", "builtins.list[") : text,
    ),
    ...columns,
  ];
  const types = [
    `"""The dicts that the library takes and gives."""\n\n${NOTICE}\n# ruff: noqa: E501, RUF002`,
    `${IMPORTS}\n    from ._api import ${[...classes.keys()].join(", ")}`,
    ...[...definitions.keys()].sort().map((name) => definitions.get(name)?.()),
  ];
  return { api, types };
}

/** The generated files of the Python package, as the built declarations call for them, by path. */
export function generate() {
  const { api, types } = translate();
  /** @param {object} entries One a line, so that a change is easy to read. */
  const lines = (entries) =>
    Object.entries(entries)
      .map(([key, value]) => `${JSON.stringify(key)}: ${JSON.stringify(value)}`)
      .join(",\n");
  const shapes = `{\n"renamed": ${JSON.stringify([...renamed].sort())},\n"recursive": {${lines(recursive)}},\n"members": {\n${lines(signatures)}\n}\n}\n`;
  return {
    [`${FOLDER}/_api.py`]: tidied(`${FOLDER}/_api.py`, api.join("\n\n")),
    [`${FOLDER}/types.py`]: tidied(`${FOLDER}/types.py`, types.join("\n\n")),
    [`${FOLDER}/_shapes.json`]: execFileSync(
      process.execPath,
      ["node_modules/@biomejs/biome/bin/biome", "format", "--stdin-file-path", `${FOLDER}/_shapes.json`],
      { cwd: root, input: shapes, encoding: "utf8" },
    ),
  };
}
