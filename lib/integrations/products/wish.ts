/** What another product's message asks of a light, and the readers that its fields share. */
import { invalid, LedbusError, quote } from "../../core/errors";
import {
  isBlank,
  isList,
  optional,
  parseNumber,
  refuse,
  toBoolean,
  toKeyword,
  toNumber,
} from "../../core/values";
import { KELVIN, kelvinToRgb } from "../../light/chromaticity";
import { parseColour, type Rgb } from "../../light/colour";

export type Fields = Readonly<Record<string, unknown>>;

/** Any product's message. Plain channels are left out, so that the compiler still checks a colour. */
export type ProductMessage = Fields & { readonly r?: never; readonly red?: never; readonly h?: never };

/** What it does not name stays as it is. */
export interface Wish {
  readonly on?: boolean | "toggle";
  /** 0-1. */
  readonly level?: number;
  /** A change that counts from the present level, as `dim` takes it. */
  readonly move?: { step: number } | { ramp: "up" | "down" } | "stop";
  readonly colour?: Rgb;
  /** The temperature that `colour` stands for. */
  readonly kelvin?: number;
  /** A hue (0-360) or a saturation (0-100) that came without the other. */
  readonly tint?: { readonly h?: number; readonly s?: number };
  readonly fadeMs?: number;
}

export const MIREDS = { min: Math.ceil(1e6 / KELVIN.max), max: 1e6 / KELVIN.min };

const LONGEST_FADE_MS = 7 * 24 * 3_600_000;

export const hasAny = (fields: Fields, ...names: string[]) => names.some((name) => name in fields);

/** A field of 0 to `full` as 0-1. */
export function share(fields: Fields, name: string, full: number): number | undefined {
  return optional(fields[name], (value) => parseNumber(value, name, { min: 0, max: full }) / full);
}

export function power(fields: Fields, name: string): Wish["on"] {
  return optional(fields[name], (value) => {
    const on = toKeyword(value) === "toggle" ? "toggle" : toBoolean(value);
    if (on === undefined) throw refuse(name, '"ON" or "OFF", or "TOGGLE"', value);
    return on;
  });
}

const MS_PER_UNIT = { seconds: 1000, "tenths of a second": 100, milliseconds: 1 };

export function fadeMs(fields: Fields, name: string, unit: keyof typeof MS_PER_UNIT): number | undefined {
  const ms = MS_PER_UNIT[unit];
  const range = { min: 0, max: LONGEST_FADE_MS / ms };
  return optional(fields[name], (value) => ms * parseNumber(value, `${name}, in ${unit},`, range));
}

/** A step on a scale of 0-255. A step of 0 ends a movement. */
export function step(fields: Fields, name: string): Wish["move"] {
  return optional(fields[name], (value) => {
    const amount = parseNumber(value, name, { min: -255, max: 255 });
    return amount === 0 ? "stop" : { step: (100 * amount) / 255 };
  });
}

/** Kelvin or mireds. The two ranges meet only at 1000, which is the same colour in both. */
export function temperature(fields: Fields, name: string): Wish | undefined {
  return optional(fields[name], (value) => {
    const number = toNumber(value) ?? NaN;
    const kelvin = number >= MIREDS.min && number <= MIREDS.max ? 1e6 / number : number;
    if (kelvin >= KELVIN.min && kelvin <= KELVIN.max) return { colour: kelvinToRgb(kelvin), kelvin };
    throw refuse(
      name,
      `${KELVIN.min} to ${KELVIN.max} kelvin, or ${MIREDS.min} to ${MIREDS.max} mireds`,
      value,
    );
  });
}

export function xy(what: string, pair: unknown): Wish {
  if (!isList(pair) || pair.length !== 2) throw refuse(what, "a list of x and y", pair);
  return { colour: parseColour({ x: pair[0], y: pair[1] }) };
}

/** Each is 0-1. */
export function hueAndSaturation(hue?: number, saturation?: number, value = 1): Wish | undefined {
  if (hue === undefined) return saturation === undefined ? undefined : { tint: { s: 100 * saturation } };
  if (saturation === undefined) return { tint: { h: 360 * hue } };
  return { colour: parseColour({ h: 360 * hue, s: 100 * saturation, v: 100 * value }) };
}

/** What may come as the third field beside `hue` and `saturation`. */
export const THIRDS = ["value", "lightness", "brightness"];

/** A voice assistant's colour. Its saturation and its third field are 0-1, or percent if either is above 1. */
export function spokenColour(fields: Fields): Wish | undefined {
  const name = THIRDS.find((each) => each in fields) ?? THIRDS[0];
  const full = [fields.saturation, fields[name]].some((value) => (toNumber(value) ?? 0) > 1) ? 100 : 1;
  const hue = share(fields, "hue", 360);
  const [saturation, third] = [share(fields, "saturation", full), share(fields, name, full)];
  if (name !== "lightness" || hue === undefined || saturation === undefined || third === undefined)
    return hueAndSaturation(hue, saturation, third);
  return { colour: parseColour({ h: 360 * hue, s: 100 * saturation, l: 100 * third }) };
}

/** The colour of an object that has its channels beside its other fields. */
export function ownColour(fields: Fields): Wish | undefined {
  if ("kelvin" in fields) return { colour: parseColour(fields), kelvin: toNumber(fields.kelvin) };
  return hasAny(fields, "r", "red", "h") ? { colour: parseColour(fields) } : undefined;
}

/** Whether a field such as `effect` says that there is none. */
export function isIdle(value: unknown): boolean {
  return isBlank(value) || toBoolean(value) === false || toKeyword(value) === "none";
}

/** Refuses fields that would change the light in a way that is not offered. */
export function checkIdle(fields: Fields, names: readonly string[], advice: string): void {
  const name = names.find((each) => !isIdle(fields[each]));
  if (name) throw new LedbusError("UNSUPPORTED", `${name} is not offered: ${advice}`);
}

const COLOUR_FIELDS = [
  ...["color", "colour", "hex", "rgb", "rgb_color", "hs_color", "xy_color", "x", "g", "b", "green", "blue"],
  ...["color_temp", "color_temp_kelvin", "colorTemp", "colorTemperature"],
];
const LEVEL_FIELDS = ["brightness", "brightness_pct", "step", "ramp", "shift"];

/** Shapes pass over the fields they do not know, which must not lose a colour or a level that is spelt otherwise. */
export function checkNothingDropped({ colour, tint, level, move }: Wish, fields: Fields): void {
  // A lamp in a mode without colour still reports the last one, and a remote may report a brightness of its own.
  const wantsColour = !colour && !tint && !isWithoutColour(fields);
  const wantsLevel = level === undefined && !move && !hasAny(fields, "hue", "action");
  const names = [...(wantsColour ? COLOUR_FIELDS : []), ...(wantsLevel ? LEVEL_FIELDS : [])];
  const isDropped = (name: string) => !isBlank(fields[name]);
  // Beside plain channels, any other field is the sender's own business.
  const name = hasAny(fields, "r", "red", "h", "kelvin") ? undefined : names.find(isDropped);
  if (name)
    throw invalid(
      `the field ${name} of ${quote(fields)} would be lost: give the light as state, brightness, and color or color_temp`,
    );
}

function isWithoutColour({ mode, color_mode }: Fields): boolean {
  return mode === "white" || mode === "cct" || !isBlank(color_mode);
}

/** Refuses a wish that asks for nothing, or for two things that cannot both be done. */
export function checkWish(wish: Wish, fields: Fields): Wish {
  const { on, level, move, colour, tint } = wish;
  const sets = (level ?? colour ?? tint) !== undefined;
  if (move && (sets || (on ?? true) !== true))
    throw invalid(`${quote(fields)} both moves the brightness and sets the light: send them one by one`);
  if (!move && !sets && on === undefined)
    throw invalid(`${quote(fields)} changes nothing: give a state, a brightness or a colour`);
  return wish;
}
