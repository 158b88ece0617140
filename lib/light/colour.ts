import { type Colord, colord, extend } from "colord";
import hwb from "colord/plugins/hwb";
import lab from "colord/plugins/lab";
import lch from "colord/plugins/lch";
import names from "colord/plugins/names";
import oklab from "colord/plugins/oklab";
import oklch from "colord/plugins/oklch";
import { invalid, quote } from "../core/errors";
import { fromJson, isBlank, isList, isRecord, parseNumber, toNumber } from "../core/values";
import { KELVIN, kelvinToRgb } from "./chromaticity";

extend([names, hwb, lab, lch, oklab, oklch]);

/** Red, green and blue, each 0-255. */
export type Rgb = readonly [number, number, number];

export type ColourInput =
  | string
  | Rgb
  | { r: number; g: number; b: number }
  | { red: number; green: number; blue: number }
  | { h: number; s: number; v: number }
  | { h: number; s: number; l: number }
  | { kelvin: number };

export const BLACK: Rgb = [0, 0, 0];
export const WHITE: Rgb = [255, 255, 255];

const EXAMPLES = 'try "#ff8000", "orange", "2700K", [255, 128, 0] or {"r": 255, "g": 128, "b": 0}';
const LONGEST_COLOUR = 100;
const PERCENT = { min: 0, max: 100 };

export function parseColour(input: unknown): Rgb {
  const value = fromJson(input);
  if (isBlank(value)) throw invalid(`no colour was given: ${EXAMPLES}`);
  if (typeof value === "string" && value.length <= LONGEST_COLOUR) return fromText(value);
  if (isList(value)) return fromChannels(value);
  if (isRecord(value)) return fromFields(value);
  throw notAColour(value);
}

export function parseChannel(value: unknown, what: string): number {
  return Math.round(parseNumber(value, what, { min: 0, max: 255 }));
}

export function toHex(colour: Rgb): string {
  return `#${Buffer.from(colour.map(Math.round)).toString("hex")}`;
}

function fromText(original: string): Rgb {
  const text = original.trim().toLowerCase();
  if (text === "off") return BLACK;

  const kelvin = /^([\d.]+) ?k$/.exec(text);
  if (kelvin) return fromKelvin(kelvin[1]);

  if (/^[\d\s.+-]*,[\d\s.,+-]*$/.test(text)) return fromChannels(text.split(","));

  // CSS would clamp rgb(300, 0, 0) in silence.
  const channels = /^rgba?\((.*)\)$/
    .exec(text)?.[1]
    .trim()
    .split(/[\s,/]+/, 3);
  if (channels?.every((channel) => toNumber(channel) !== undefined)) fromChannels(channels);

  const css = colord(text.replace(/^(?:0x)?([\da-f]{6})$/, "#$1"));
  if (!css.isValid()) throw notAColour(original);
  return fromColord(css);
}

function fromChannels(channels: readonly unknown[]): Rgb {
  if (channels.length !== 3) throw invalid(`${quote(channels)} is not a colour: give red, green and blue`);
  const [red, green, blue] = channels;
  return [parseChannel(red, "red"), parseChannel(green, "green"), parseChannel(blue, "blue")];
}

function fromFields(fields: Record<string, unknown>): Rgb {
  if ("kelvin" in fields) return fromKelvin(fields.kelvin);

  const channels = [fields.r ?? fields.red, fields.g ?? fields.green, fields.b ?? fields.blue];
  if (channels.some((channel) => channel !== undefined)) return fromChannels(channels);
  if (!("h" in fields)) throw notAColour(fields);

  const h = parseNumber(fields.h, "h", { min: 0, max: 360 });
  const s = parseNumber(fields.s, "s", PERCENT);
  if ("l" in fields) return fromColord(colord({ h, s, l: parseNumber(fields.l, "l", PERCENT) }));
  return fromColord(colord({ h, s, v: parseNumber(fields.v, "v", PERCENT) }));
}

function fromKelvin(value: unknown): Rgb {
  return kelvinToRgb(parseNumber(value, "a colour temperature in kelvin", KELVIN));
}

/** Light has nothing behind it, so transparency darkens. */
function fromColord(colour: Colord): Rgb {
  const { r, g, b, a } = colour.toRgb();
  return [Math.round(r * a), Math.round(g * a), Math.round(b * a)];
}

function notAColour(value: unknown): Error {
  const number = toNumber(value);
  let hint = "";
  if (number !== undefined && number > 1e12) hint = " It looks like an Inject node's timestamp.";
  else if (number !== undefined || typeof value === "boolean")
    hint = " To set brightness or switch, use dim.";
  return invalid(`${quote(value)} is not a colour: ${EXAMPLES}.${hint}`);
}

export function mapRgb([red, green, blue]: Rgb, change: (value: number, channel: number) => number): Rgb {
  return [change(red, 0), change(green, 1), change(blue, 2)];
}
