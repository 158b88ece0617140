/** The options that effects share, and how each is read. */
import { invalid, within } from "../../core/errors";
import {
  isBlank,
  parseBoolean,
  parseChoice,
  parseDuration,
  parseInteger,
  parseNumber,
  toKeyword,
  type Duration,
  type Numeric,
} from "../../core/values";
import { chromaticityOf } from "../chromaticity";
import { BLACK, type ColourInput, parseColour, type Rgb, toHex, WHITE } from "../colour";
import { type Bands, type BandsInput, parseBands } from "./bands";
import { type Palette, type PaletteInput, parsePalette } from "./palettes";
import { parseHour } from "./time-of-day";

/** `EFFECTS` says which effect takes which. */
export interface EffectOptions {
  color?: ColourInput;
  colors?: PaletteInput;
  palette?: PaletteInput;
  background?: ColourInput;
  /** 1 is the effect's usual pace, and 0 holds it still. */
  speed?: Numeric;
  direction?: "forward" | "reverse";
  /** In pixels: of a block, a tail, a flame, a needle or one run of the palette. */
  size?: Numeric;
  ignoreDimmer?: boolean;
  /** 0 for a layer that runs until it is stopped. */
  duration?: Duration;
  /** Local time, such as "06:30". */
  sunrise?: string;
  sunset?: string;
  /** In degrees north and east. With both, `daylight` follows the real sun in place of `sunrise` and `sunset`. */
  latitude?: Numeric;
  longitude?: Numeric;
  /** Makes `daylight` set the colour of the base light in place of covering it. */
  baseLight?: boolean;
  /** How long each step of `stairs` stays lit. */
  hold?: Duration;

  min?: Numeric;
  max?: Numeric;
  /** The time constant with which the light follows the readings. */
  smoothing?: Duration;
  /** In the sensor's unit. */
  hysteresis?: Numeric;
  bands?: BandsInput;
  /** The time that one pixel of history stands for; 0 for one pixel a reading. */
  interval?: Duration;
  /** 0 for never. */
  staleAfter?: Duration;
  staleColor?: ColourInput;
}

export type OptionName = keyof EffectOptions;

export interface EffectSettings {
  readonly colours: Palette;
  readonly background: Rgb;
  readonly speed: number;
  readonly reverse: boolean;
  /** Without it, each effect fits itself to its pixels. */
  readonly size?: number;
  readonly ignoreDimmer: boolean;
  readonly durationMs: number;
  readonly sunriseHour: number;
  readonly sunsetHour: number;
  readonly latitude?: number;
  readonly longitude?: number;
  readonly baseLight?: boolean;
  readonly holdMs: number;
  readonly min: number;
  readonly max: number;
  readonly smoothingMs: number;
  readonly hysteresis: number;
  /** Without them, the colours share the range equally. */
  readonly bands?: Bands;
  readonly intervalMs: number;
  readonly staleAfterMs: number;
  readonly staleColour: Rgb;
}

export const DEFAULTS: EffectSettings = {
  colours: [WHITE],
  background: BLACK,
  speed: 1,
  reverse: false,
  ignoreDimmer: false,
  durationMs: Infinity,
  sunriseHour: 6,
  sunsetHour: 20,
  holdMs: 30_000,
  min: 0,
  max: 100,
  smoothingMs: 0,
  hysteresis: 0,
  intervalMs: 0,
  staleAfterMs: Infinity,
  staleColour: [48, 48, 48],
};

/** Wide enough for any sensor, and narrow enough that no difference overflows. */
export const READINGS = { min: -1e15, max: 1e15 };

export const PRIORITIES = { min: 0, max: 1000 };

const colour = (value: unknown, what: string) => within(what, () => parseColour(value));

/** Of `palette`, `colors` and `color`, the later wins. */
const OPTIONS: Record<OptionName, (value: unknown, what: string) => Partial<EffectSettings>> = {
  palette: (value, what) => ({ colours: parsePalette(value, what) }),
  colors: (value, what) => ({ colours: parsePalette(value, what) }),
  color: (value, what) => ({ colours: [colour(value, what)] }),
  background: (value, what) => ({ background: colour(value, what) }),
  speed: (value, what) => ({ speed: parseNumber(value, what, { min: 0, max: 20 }) }),
  direction: (value) => ({ reverse: parseReverse(value) }),
  size: (value, what) => ({ size: parseInteger(value, what, { min: 1, max: 100_000 }) }),
  ignoreDimmer: (value, what) => ({ ignoreDimmer: parseBoolean(value, what) }),
  duration: (value, what) => ({ durationMs: parseDuration(value, what) || Infinity }),
  sunrise: (value, what) => ({ sunriseHour: parseHour(value, what) }),
  sunset: (value, what) => ({ sunsetHour: parseHour(value, what) }),
  latitude: (value, what) => ({ latitude: parseNumber(value, what, { min: -90, max: 90 }) }),
  longitude: (value, what) => ({ longitude: parseNumber(value, what, { min: -180, max: 180 }) }),
  baseLight: (value, what) => ({ baseLight: parseBoolean(value, what) }),
  hold: (value, what) => ({ holdMs: parseDuration(value, what) }),
  min: (value, what) => ({ min: parseNumber(value, what, READINGS) }),
  max: (value, what) => ({ max: parseNumber(value, what, READINGS) }),
  smoothing: (value, what) => ({ smoothingMs: parseDuration(value, what) }),
  hysteresis: (value, what) => ({ hysteresis: parseNumber(value, what, { ...READINGS, min: 0 }) }),
  bands: (value) => ({ bands: parseBands(value) }),
  interval: (value, what) => ({ intervalMs: Math.ceil(parseDuration(value, what)) }),
  staleAfter: (value, what) => ({ staleAfterMs: parseDuration(value, what) || Infinity }),
  staleColor: (value, what) => ({ staleColour: colour(value, what) }),
};

export const OPTION_NAMES = Object.keys(OPTIONS) as OptionName[];

/** The settings after these options. What they leave blank stays as it is. */
export function applyOptions(present: EffectSettings, options: EffectOptions): EffectSettings {
  const next = { ...present };
  for (const name of OPTION_NAMES) {
    if (!isBlank(options[name])) Object.assign(next, OPTIONS[name](options[name], name));
  }
  if (next.min >= next.max) throw invalid(`min (${next.min}) must be below max (${next.max})`);
  if (next.sunriseHour === next.sunsetHour) throw invalid("sunrise and sunset must be different times");
  if ((next.latitude === undefined) !== (next.longitude === undefined))
    throw invalid("the sun's position needs both latitude and longitude");
  return next;
}

/** The options that give these settings again. */
export function toOptions(
  settings: EffectSettings,
): Record<Exclude<OptionName, "color" | "palette">, unknown> {
  const orNever = (ms: number) => (ms === Infinity ? 0 : ms);
  return {
    colors: settings.colours.map(toInput),
    background: toInput(settings.background),
    speed: settings.speed,
    direction: settings.reverse ? "reverse" : "forward",
    size: settings.size,
    ignoreDimmer: settings.ignoreDimmer,
    duration: orNever(settings.durationMs),
    sunrise: toTimeOfDay(settings.sunriseHour),
    sunset: toTimeOfDay(settings.sunsetHour),
    latitude: settings.latitude,
    longitude: settings.longitude,
    baseLight: settings.baseLight,
    // Files that never had this option stay as they were.
    hold: settings.holdMs === DEFAULTS.holdMs ? undefined : settings.holdMs,
    min: settings.min,
    max: settings.max,
    smoothing: settings.smoothingMs,
    hysteresis: settings.hysteresis,
    bands: settings.bands?.map(({ from, color }) => ({
      from: from > -Infinity ? from : null,
      color: toInput(color),
    })),
    interval: settings.intervalMs,
    staleAfter: orNever(settings.staleAfterMs),
    staleColor: toInput(settings.staleColour),
  };
}

/** Hex would lose the chromaticity that a colour was named by. */
function toInput(colour: Rgb): unknown {
  const named = chromaticityOf(colour);
  if (!named) return toHex(colour);
  return named.kelvin ? `${named.kelvin}K` : { x: named.x, y: named.y };
}

function toTimeOfDay(hour: number): string {
  const minutes = Math.round(60 * hour);
  return [Math.floor(minutes / 60), minutes % 60].map((part) => String(part).padStart(2, "0")).join(":");
}

function parseReverse(value: unknown): boolean {
  if (/^(backwards?|reversed)$/.test(toKeyword(value) ?? "")) return true;
  return parseChoice(value, "direction", ["forward", "reverse"]) === "reverse";
}
