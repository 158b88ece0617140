import {
  checkFields,
  fromJson,
  isList,
  isRecord,
  parseInteger,
  parseNumber,
  refuse,
  toBoolean,
  toKeyword,
  toNumber,
} from "../core/values";
import { mapRgb, type Rgb } from "./colour";

export type DimInput =
  number | boolean | string | { step: number } | { shift: number | readonly [number, number, number] };

export const CURVES = ["linear", "perceptual"] as const;
export type Curve = (typeof CURVES)[number];

/** A pixel's dimmer. `levels` (0-1 for red, green and blue) is kept while it is off, for "on" to return to. */
export interface Dimmer {
  readonly on: boolean;
  readonly levels: Rgb;
  readonly curve: Curve;
}

export const FULL: Dimmer = { on: true, levels: [1, 1, 1], curve: "linear" };

/** Gives a dimmer's next setting. */
export type DimmerChange = (present: Dimmer) => Dimmer;

/** What a message to several pixels must know of them all. */
export interface Company {
  readonly anyOn: boolean;
  /** The brightest dimmer that is on, for pixels that are to step as one. Without it each steps from its own level. */
  readonly leader?: () => Dimmer | undefined;
}

export type Dimming = (company: Company) => DimmerChange;

const EXPECTED = '0 to 100, "40%", "on", "off", "toggle", {"step": -10} or {"shift": 2}';

export function parseDimming(input: unknown, curve: Curve): Dimming {
  const value = fromJson(input);
  const percent = toPercent(value);
  if (percent !== undefined && percent >= 0 && percent <= 100) return () => dimTo(percent / 100, curve);

  const on = toBoolean(value);
  if (on !== undefined) return () => switchTo(on);
  if (toKeyword(value) === "toggle") return ({ anyOn }) => switchTo(!anyOn);

  if (isRecord(value) && "step" in value) {
    checkFields(value, "a step", ["step"]);
    const step = parseNumber(toPercent(value.step) ?? value.step, "step", { min: -100, max: 100 }) / 100;
    return ({ leader }) => stepBy(step, curve, leader?.());
  }
  if (isRecord(value) && "shift" in value) {
    checkFields(value, "a shift", ["shift"]);
    const dimmer: Dimmer = { on: true, levels: parseShifts(value.shift), curve: "linear" };
    return () => () => dimmer;
  }
  throw refuse("brightness", EXPECTED, value);
}

function switchTo(on: boolean): DimmerChange {
  return (present) => ({ ...present, on });
}

function dimTo(level: number, curve: Curve): DimmerChange {
  if (level === 0) return switchTo(false);
  const dimmer: Dimmer = { on: true, levels: [level, level, level], curve };
  return () => dimmer;
}

/**
 * Puts the brightest channel a step from where it is, or from where the leader's is.
 * The others keep their share of its light, and so the colour stays.
 */
function stepBy(step: number, curve: Curve, leader?: Dimmer): DimmerChange {
  return (present) => {
    const top = Math.max(...present.levels);
    const start = leader ?? present;
    const level = start.on ? convert(Math.max(...start.levels), start.curve, curve) : 0;
    // Rounded, so that ten steps of 10 end on 0 and not just above it.
    const next = Math.min(1, Math.round((level + step) * 1e6) / 1e6);
    if (next <= 0) return { ...present, on: false };

    const factor = convert(next, curve, "linear") / convert(top, present.curve, "linear");
    const levels = mapRgb(present.levels, (each) =>
      each === top ? next : convert(factor * convert(each, present.curve, "linear"), "linear", curve),
    );
    return { on: true, levels, curve };
  };
}

function toPercent(value: unknown): number | undefined {
  return toNumber(typeof value === "string" ? value.trimEnd().replace(/%$/, "") : value);
}

function parseShifts(value: unknown): Rgb {
  const shifts = isList(value) ? value : [value, value, value];
  if (shifts.length !== 3) throw refuse("shift", "0 to 3, or one each for red, green and blue", value);
  const level = (shift: unknown) => 2 ** -parseInteger(shift, "shift", { min: 0, max: 3 });
  return [level(shifts[0]), level(shifts[1]), level(shifts[2])];
}

/** The share of full light that looks like `lightness` (0-1) of it: CIE 1976 L*. */
export function lightnessToGain(lightness: number): number {
  return lightness > 0.08 ? ((lightness + 0.16) / 1.16) ** 3 : lightness / 9.033;
}

/** The share of each channel's light that a dimmer lets through. */
export function gainOf({ on, levels, curve }: Dimmer): Rgb {
  return mapRgb(levels, (level) => (on ? convert(level, curve, "linear") : 0));
}

/** The level on another curve that gives the same light. */
export function convert(level: number, from: Curve, to: Curve): number {
  if (from === to) return level;
  if (to === "linear") return lightnessToGain(level);
  return level > 0.008856 ? 1.16 * Math.cbrt(level) - 0.16 : level * 9.033;
}
