import { view } from "../../src/index.js";
import { type Grid, writeStudy } from "../support/study.js";

export const NINE = {
  ids: [
    [1, 2, 3],
    [4, 5, 6],
    [7, 8, 9],
  ],
};
export const ROWS = [
  "label,v,kind",
  "9,90,T",
  "8,80,B",
  "7,70,T",
  "6,60,B",
  "5,,T",
  "4,40,B",
  "3,30,T",
  "2,20,",
  "1,10,T",
];
export const box = (left: number, top: number, right: number, bottom: number): [number, number][] => [
  [left, top],
  [right, top],
  [right, bottom],
  [left, bottom],
];

/** Gives a function that writes a study into a new folder and shows it: by default nine objects with their rows. */
export const opener =
  (scratch: () => string) =>
  (grid: Grid = NINE, rows = ROWS) => {
    const { image, files } = writeStudy(scratch(), grid, ...rows);
    return view(image, files);
  };
