import {
  checkFields,
  fromJson,
  isList,
  isRecord,
  parseChoice,
  parseInteger,
  parseNumber,
  refuse,
  toBoolean,
  toKeyword,
  toNumber,
} from "../core/values";
import { mapRgb, type Rgb } from "./colour";

export type DimInput =
  | number
  | boolean
  | string
  | { step: number }
  | { ramp: "up" | "down" }
  | { shift: number | readonly [number, number, number] };

export const CURVES = ["linear", "perceptual"] as const;
export type Curve = (typeof CURVES)[number];

/** A pixel's dimmer. `levels` (0-1 for red, green and blue) is kept while it is off, for "on" to return to. */
export interface Dimmer {
  readonly on: boolean;
  readonly levels: Rgb;
  readonly curve: Curve;
  /** Set by a step, so that the next can add to it while it still fades. */
  readonly stepped?: boolean;
  /** While a control keeps the light low, as for a warning: the setting that "on" returns to, and "off" keeps. */
  readonly usual?: Setting;
}

export type Setting = Pick<Dimmer, "levels" | "curve">;

export const FULL: Dimmer = { on: true, levels: [1, 1, 1], curve: "linear" };

/** Gives a dimmer's next setting. */
export type DimmerChange = (present: Dimmer) => Dimmer;

export interface Step {
  readonly kind: "step";
  /** -1 to 1, on the curve. */
  readonly step: number;
  readonly curve: Curve;
}

export interface Ramp {
  readonly kind: "ramp";
  readonly up: boolean;
  readonly curve: Curve;
}

/** What a message asks of the dimmers. */
export type Dimming =
  | { readonly kind: "on" | "off" | "stop" }
  | { readonly kind: "toggle" }
  | { readonly kind: "level"; readonly dimmer: Dimmer }
  | Step
  | Ramp;

const EXPECTED =
  '0 to 100, "40%", "on", "off", "toggle", {"step": -10}, {"ramp": "up"}, "stop" or {"shift": 2}';

export function parseDimming(input: unknown, curve: Curve): Dimming {
  const value = fromJson(input);
  const percent = toPercent(value);
  if (percent === 0) return { kind: "off" };
  if (percent !== undefined && percent > 0 && percent <= 100) {
    const level = percent / 100;
    return { kind: "level", dimmer: { on: true, levels: [level, level, level], curve } };
  }

  const on = toBoolean(value);
  if (on !== undefined) return { kind: on ? "on" : "off" };
  const keyword = toKeyword(value);
  if (keyword === "toggle" || keyword === "stop") return { kind: keyword };

  if (isRecord(value) && "step" in value) {
    checkFields(value, "a step", ["step"]);
    const step = parseNumber(toPercent(value.step) ?? value.step, "step", { min: -100, max: 100 }) / 100;
    return { kind: "step", step, curve };
  }
  if (isRecord(value) && "ramp" in value) {
    checkFields(value, "a ramp", ["ramp"]);
    return { kind: "ramp", up: parseChoice(value.ramp, "ramp", ["up", "down"]) === "up", curve };
  }
  if (isRecord(value) && "shift" in value) {
    checkFields(value, "a shift", ["shift"]);
    return { kind: "level", dimmer: { on: true, levels: parseShifts(value.shift), curve: "linear" } };
  }
  throw refuse("brightness", EXPECTED, value);
}

export function switched(present: Dimmer, on: boolean): Dimmer {
  const { levels, curve } = present.usual ?? present;
  return { on, levels, curve };
}

/** On, with no more than this share of full light, until it is next switched. */
export function lowered(present: Dimmer, gain: number): Dimmer {
  const usual = switched(present, true);
  const low = gain < topGain(usual) ? levelled(usual, gain, "linear") : usual;
  return { ...low, usual: { levels: usual.levels, curve: usual.curve } };
}

/** Puts the brightest channel at this level. The others keep their share of its light, and so the colour stays. */
export function levelled(present: Dimmer, level: number, curve: Curve): Dimmer {
  const top = Math.max(...present.levels);
  const factor = convert(level, curve, "linear") / convert(top, present.curve, "linear");
  const levels = mapRgb(present.levels, (each) =>
    each === top ? level : convert(factor * convert(each, present.curve, "linear"), "linear", curve),
  );
  return { on: true, levels, curve };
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

/** The same for its brightest channel. */
export function topGain(dimmer: Dimmer): number {
  return Math.max(...gainOf(dimmer));
}

/** The level on another curve that gives the same light. */
export function convert(level: number, from: Curve, to: Curve): number {
  if (from === to) return level;
  if (to === "linear") return lightnessToGain(level);
  return level > 0.008856 ? 1.16 * Math.cbrt(level) - 0.16 : level * 9.033;
}
