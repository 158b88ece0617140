/** The settings of a strip that bear on its light, whatever its family. */
import { invalid, within } from "../core/errors";
import { RANGES } from "../core/ranges";
import type { Settings } from "../core/settings";
import { optional, parseNumber } from "../core/values";
import { parseColour, type Rgb } from "./colour";
import { parsePrimaries, type Primaries } from "./primaries";

export interface OutputSettings {
  readonly gamma: number;
  /** Infinity for none. */
  readonly limitMilliamps: number;
  /** Of the supply, for estimates of power and energy. */
  readonly volts?: number;
  /** 0-1: where steps and ramps stop on their way down. */
  readonly minLevel?: number;
  readonly onColour?: Rgb;
  readonly primaries?: Primaries | "measured";
}

export function readOutputSettings(settings: Settings, canBeMeasured: boolean): OutputSettings {
  return {
    gamma: settings.number("gamma", RANGES.gamma, 1),
    limitMilliamps: settings.number("limitMilliamps", RANGES.limitMilliamps, Infinity),
    volts: settings.read("volts", (value) => optional(value, parseVolts)),
    minLevel: settings.read("minLevel", parseMinLevel, 0),
    onColour: settings.read("onColor", (value) => optional(value, parseOnColour)),
    primaries: settings.read("primaries", (value) =>
      optional(value, () => parseStripPrimaries(value, canBeMeasured)),
    ),
  };
}

export function parseVolts(value: unknown): number {
  const bare = typeof value === "string" ? value.replace(/(?<=\d) ?V\s*$/i, "") : value;
  return parseNumber(bare, "volts", RANGES.volts);
}

export function parseMinLevel(value: unknown): number {
  const bare = typeof value === "string" ? value.replace(/(?<=\d) ?%$/, "") : value;
  return parseNumber(bare, "minLevel", { min: 0, max: 100 }) / 100;
}

export function parseOnColour(value: unknown): Rgb {
  const colour = within("onColor", () => parseColour(value));
  if (Math.max(...colour) === 0) throw invalid("onColor cannot be black: leave it blank for none");
  return colour;
}

export function parseStripPrimaries(value: unknown, canBeMeasured: boolean): Primaries | "measured" {
  const primaries = parsePrimaries(value);
  if (primaries === "measured" && !canBeMeasured)
    throw invalid(
      'primaries can be "measured" only on a strip with a white-point calibration: give their values',
    );
  return primaries;
}
