import { type Colord, colord, extend } from "colord";
import hwb from "colord/plugins/hwb";
import lab from "colord/plugins/lab";
import lch from "colord/plugins/lch";
import names from "colord/plugins/names";
import oklab from "colord/plugins/oklab";
import oklch from "colord/plugins/oklch";
import { invalid, quote } from "../core/errors";
import {
  fromJson,
  isBlank,
  isList,
  isRecord,
  parseNumber,
  toBoolean,
  toKeyword,
  toNumber,
} from "../core/values";
import { KELVIN, kelvinToRgb, xyToRgb } from "./chromaticity";

extend([names, hwb, lab, lch, oklab, oklch]);

/** Red, green and blue, each 0-255. */
export type Rgb = readonly [number, number, number];

export type ColourInput =
  | string
  | Rgb
  | { r: number; g: number; b: number; w?: number; a?: number }
  | { red: number; green: number; blue: number; white?: number }
  | { h: number; s: number; v: number; a?: number }
  | { h: number; s: number; l: number; a?: number }
  | { x: number; y: number }
  | { kelvin: number };

export const BLACK: Rgb = [0, 0, 0];
export const WHITE: Rgb = [255, 255, 255];

const EXAMPLES = 'try "#ff8000", "orange", "2700K", [255, 128, 0] or {"r": 255, "g": 128, "b": 0}';
const LONGEST_COLOUR = 100;
const PERCENT = { min: 0, max: 100 };
/** Senders round x and y to three decimals. */
const XY_ROUNDING = 0.001;

/** In kelvin. */
const WHITES = new Map<unknown, number>([
  ["warmwhite", 2700],
  ["softwhite", 2700],
  ["neutralwhite", 4000],
  ["daylightwhite", 5500],
  ["coolwhite", 6500],
  ["coldwhite", 6500],
]);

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
  return css.isValid() ? fromColord(css) : fromOtherText(text, original);
}

/** What CSS lacks: hsv(), the whites of lamps, and names that are written as they are spoken. */
function fromOtherText(text: string, original: string): Rgb {
  const hsv = /^hs[vb]a?\((.*)\)$/
    .exec(text)?.[1]
    .trim()
    .split(/[\s,/%]+/)
    .filter(Boolean);
  if (hsv && (hsv.length === 3 || hsv.length === 4)) {
    const [h, s, v, alpha = 1] = hsv;
    const a = parseNumber(alpha, "alpha", { min: 0, max: 1 });
    return fromColord(
      colord({ h: parseHue(h), s: parseNumber(s, "s", PERCENT), v: parseNumber(v, "v", PERCENT), a }),
    );
  }
  const name = toKeyword(text) ?? "";
  if (WHITES.has(name)) return fromKelvin(WHITES.get(name));
  const css = /^[a-z]+$/.test(name) && colord(name);
  if (!css || !css.isValid()) throw notAColour(original);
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
  const alpha = toExtra(fields.a, 1);
  // Beside a hue, b is the brightness.
  const isHsb = "h" in fields && channels[0] === undefined && channels[1] === undefined;
  if (!isHsb && channels.some((channel) => channel !== undefined))
    return mix(fromChannels(channels), toExtra(fields.w ?? fields.white, 255), alpha);
  if (!("h" in fields) && "x" in fields && "y" in fields) return fromXy(fields);
  if (!("h" in fields)) throw notAColour(fields);

  const h = parseHue(fields.h);
  const s = parseNumber(fields.s, "s", PERCENT);
  const third =
    "l" in fields ? parseNumber(fields.l, "l", PERCENT) : parseNumber(fields.v ?? fields.b, "v", PERCENT);
  // Colour pickers that send an alpha give all three as 0-1.
  const scale = alpha !== undefined && s <= 1 && third <= 1 ? 100 : 1;
  const common = { h, s: scale * s, a: alpha ?? 1 };
  return fromColord(
    colord("l" in fields ? { ...common, l: scale * third } : { ...common, v: scale * third }),
  );
}

function fromXy(fields: Record<string, unknown>): Rgb {
  const x = parseNumber(fields.x, "x", { min: 0, max: 1 });
  const y = parseNumber(fields.y, "y", { min: 0, max: 1 });
  if (x + y > 1 + XY_ROUNDING) throw invalid(`x and y must add up to at most 1, not ${x} and ${y}`);
  return xyToRgb(x, y);
}

function parseHue(value: unknown): number {
  return parseNumber(value, "h", { min: 0, max: 360 });
}

/** Outside its range, a field with so short a name is taken to mean something else. */
function toExtra(value: unknown, max: number): number | undefined {
  const number = toNumber(value);
  return number !== undefined && number >= 0 && number <= max ? number : undefined;
}

/** White adds to each channel. A sum that is too bright is scaled down, as clipping would lose the colour. */
function mix(colour: Rgb, white = 0, alpha = 1): Rgb {
  if (white === 0 && alpha === 1) return colour;
  const gain = alpha * Math.min(1, 255 / (Math.max(...colour) + white));
  return mapRgb(colour, (value) => Math.round(gain * (value + white)));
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
  else if (number !== undefined && number > 255)
    hint = ' For a number that holds 0xRRGGBB, choose the format "packed" in set-rgb.';
  else if (typeof value === "string" && /^\s*[\da-f]{8}\s*$/i.test(value))
    hint = ' For eight hex digits, choose the format "rgbw" in set-rgb, or "rgb" if the last two are alpha.';
  else if (number !== undefined || toBoolean(value) !== undefined || toKeyword(value) === "toggle")
    hint = " To set brightness or switch, use dim.";
  return invalid(`${quote(value)} is not a colour: ${EXAMPLES}.${hint}`);
}

export function mapRgb([red, green, blue]: Rgb, change: (value: number, channel: number) => number): Rgb {
  return [change(red, 0), change(green, 1), change(blue, 2)];
}
