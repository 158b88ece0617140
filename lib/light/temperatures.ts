import { isList, isRecord, parseInteger, parseNumber, refuse } from "../core/values";
import { KELVIN, kelvinToRgb } from "./chromaticity";
import type { Look } from "./look";
import type { Pixels } from "./target";

interface Run {
  readonly first: number;
  count: number;
  readonly kelvin: number;
}

/** The colour temperature last asked of each pixel. Many give the same colour, so the colour cannot tell. */
export class Temperatures {
  /** 0 for none. */
  private readonly kelvins: Float64Array;

  constructor(private readonly look: Look) {
    this.kelvins = new Float64Array(look.asked.length);
  }

  restore(runs: readonly Run[]): void {
    for (const { first, count, kelvin } of runs) this.kelvins.fill(kelvin, first, first + count);
  }

  set(pixels: Pixels, kelvin = 0): void {
    for (const pixel of pixels) this.kelvins[pixel] = kelvin;
  }

  /** Nothing if the pixel has been given another colour since. */
  of(pixel: number): number | undefined {
    const kelvin = this.kelvins[pixel];
    const colour = this.look.colourOf(pixel);
    return kelvin > 0 && kelvinToRgb(kelvin).every((value, c) => value === colour[c]) ? kelvin : undefined;
  }

  dump(): Run[] | undefined {
    const runs: Run[] = [];
    this.kelvins.forEach((kelvin, pixel) => {
      if (kelvin === 0) return;
      if (kelvin === this.kelvins[pixel - 1]) runs[runs.length - 1].count++;
      else runs.push({ first: pixel, count: 1, kelvin });
    });
    return runs.length > 0 ? runs : undefined;
  }
}

export function parseTemperatures(stored: unknown): Run[] {
  if (!isList(stored)) throw refuse("the section", "a list of runs", stored);
  return stored.map((run) => {
    if (!isRecord(run)) throw refuse("a run", "first, count and kelvin", run);
    const range = { min: 0, max: 2 ** 32 - 1 };
    return {
      first: parseInteger(run.first, "first", range),
      count: parseInteger(run.count, "count", range),
      kelvin: parseNumber(run.kelvin, "kelvin", KELVIN),
    };
  });
}
