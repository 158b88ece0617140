/** Tints as files hold them. */
import { isDeepStrictEqual } from "node:util";
import { isList, isRecord, optional, parseInteger, parseNumber, refuse } from "../core/values";
import { parseChannel, type Rgb } from "./colour";
import type { Pixels } from "./target";
import type { Tint, Tints } from "./tints";

/** `first` counts among the pixels that were stored. */
export interface TintRun extends Tint {
  readonly first: number;
  readonly count: number;
}

export function toTintRuns(tints: Tints, pixels: Pixels): TintRun[] {
  const runs: (Tint & { first: number; count: number })[] = [];
  let before: Tint | undefined;
  pixels.forEach((pixel, place) => {
    const tint = tints.of(pixel);
    if (tint && isDeepStrictEqual(tint, before)) runs[runs.length - 1].count++;
    else if (tint) runs.push({ first: place, count: 1, ...tint });
    before = tint;
  });
  return runs;
}

/** The tint of each of the first `length` places. */
export function fromTintRuns(runs: readonly TintRun[], length: number): (Tint | undefined)[] {
  const tints = new Array<Tint | undefined>(length);
  for (const run of runs) tints.fill(run, run.first, run.first + run.count);
  return tints;
}

export function parseTintRuns(stored: unknown): TintRun[] {
  if (!isList(stored)) throw refuse("tints", "a list of runs", stored);
  return stored.map((run) => {
    if (!isRecord(run)) throw refuse("a tint", "first, count, x and y", run);
    const places = { min: 0, max: 2 ** 32 - 1 };
    // A fade that was stopped between two deep colours can lie a little outside the diagram.
    const diagram = { min: -0.2, max: 1.2 };
    return {
      first: parseInteger(run.first, "first", places),
      count: parseInteger(run.count, "count", places),
      x: parseNumber(run.x, "x", diagram),
      y: parseNumber(run.y, "y", diagram),
      amount: optional(run.amount, (value) => parseChannel(value, "amount")),
      rest: optional(run.rest, parseRest),
    };
  });
}

function parseRest(value: unknown): Rgb {
  if (!isList(value) || value.length !== 3) throw refuse("rest", "red, green and blue", value);
  const [red, green, blue] = value.map((channel) => parseChannel(channel, "rest"));
  return [red, green, blue];
}
