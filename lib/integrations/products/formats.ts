/** Values that cannot be told apart by looking at them, and so are read as the user says. */
import { invalid, quote, within } from "../../core/errors";
import {
  fromBytes,
  fromJson,
  isBlank,
  isList,
  isRecord,
  parseChoice,
  parseInteger,
  parseNumber,
  toNumber,
  toReading,
} from "../../core/values";
import { parseChannel, parseColour, type Rgb } from "../../light/colour";
import { textIfSpelt } from "./spelling";

export const FORMATS = ["auto", "rgb", "hsv", "rgbw", "packed", "text", "dmx"] as const;
export type Format = (typeof FORMATS)[number];

export const SCALES = ["percent", "0-1", "0-255", "switch"] as const;
export type Scale = (typeof SCALES)[number];

/** The first by default. It runs for every message, so the exact spelling is tried first. */
function choose<T extends string>(value: unknown, what: string, choices: readonly T[]): T {
  if (choices.includes(value as T)) return value as T;
  return isBlank(value) ? choices[0] : parseChoice(value, what, choices);
}

export const parseFormat = (value: unknown): Format => choose(value, "format", FORMATS);
export const parseScale = (value: unknown): Scale => choose(value, "scale", SCALES);

const EIGHT_DIGITS = /^\s*(?:#|0x)?([\da-f]{2})([\da-f]{2})([\da-f]{2})([\da-f]{2})\s*$/i;
const NUMBERS = /^[\d\s.]+(,[\d\s.]+){2,3}$/;
const LONGEST_NUMBERS = 100;

/** Turns a payload into what the format `auto` would read rightly. What the format says nothing of stays as it is. */
export function applyFormat(input: unknown, format: Format, pixelCount: number): unknown {
  switch (format) {
    case "auto":
      return fromJson(textIfSpelt(input, 3));
    case "text":
      return fromJson(fromBytes(input));
    case "rgb":
      return typeof input === "string" ? fromJson(input.replace(EIGHT_DIGITS, "#$1$2$3$4")) : input;
    case "hsv":
      return inGroups(unwrapped(fromBytes(input)), 3, pixelCount, ([h, s, v]) => parseColour({ h, s, v }));
    case "rgbw":
      return inGroups(unwrapped(textIfSpelt(input, 4)), 4, pixelCount, ([r, g, b, w]) =>
        parseColour({ r, g, b, w: parseChannel(w, "white") }),
      );
    case "packed":
      return unpackAll(unwrapped(fromBytes(input)), pixelCount);
    case "dmx":
      return firstChannels(unwrapped(input), pixelCount);
  }
}

/** Takes a list out of JSON text, and out of a Buffer that has been through JSON. */
function unwrapped(input: unknown): unknown {
  const value = fromJson(input);
  return isRecord(value) && value.type === "Buffer" && isList(value.data) ? value.data : value;
}

const isSequence = (value: unknown): value is readonly unknown[] | Uint8Array =>
  isList(value) || (ArrayBuffer.isView(value) && "length" in value);

/** 0xRRGGBB. */
export function unpack(value: unknown, what: string): Rgb {
  const number = parseInteger(value, what, { min: 0, max: 0xffffff });
  return [number >> 16, (number >> 8) & 0xff, number & 0xff];
}

function unpackAll(value: unknown, pixelCount: number): unknown {
  // Hex such as "20e020" would pass for a number with an exponent.
  const read = (item: unknown) =>
    toNumber(item) === undefined || (typeof item === "string" && /^\s*\d+e/i.test(item))
      ? item
      : unpack(item, "a packed colour");
  return isSequence(value) ? eachColour(value.length, pixelCount, (i) => read(value[i])) : read(value);
}

/** One colour of `size` numbers, a list of such colours, or a flat list of their numbers. */
function inGroups(
  value: unknown,
  size: number,
  pixelCount: number,
  read: (group: unknown[]) => Rgb,
): unknown {
  const one = (item: unknown) => {
    const group = toGroup(item, size);
    if (group && group.length !== size) throw invalid(`${quote(item)} is not a colour of ${size} values`);
    return group ? read(Array.from(group)) : item;
  };
  if (!isSequence(value)) return one(value);
  const [first] = value;
  if (toNumber(first) === undefined || (typeof first === "string" && /\w{6}/.test(first)))
    return eachColour(value.length, pixelCount, (i) => one(value[i]));
  if (value.length <= size) return one(value);
  if (value.length % size !== 0)
    throw invalid(`a flat frame needs ${size} values a pixel, but this one has ${value.length}`);
  return eachColour(value.length / size, pixelCount, (i) => one(value.slice(size * i, size * (i + 1))));
}

function toGroup(item: unknown, size: number): ArrayLike<unknown> | undefined {
  if (isSequence(item)) return item;
  if (typeof item !== "string" || item.length > LONGEST_NUMBERS) return undefined;
  if (NUMBERS.test(item)) return item.split(",");
  const pairs = size === 4 ? EIGHT_DIGITS.exec(item) : undefined;
  return pairs?.slice(1).map((pair) => parseInt(pair, 16));
}

function eachColour(count: number, pixelCount: number, read: (index: number) => unknown): unknown[] {
  if (count > pixelCount)
    throw invalid(`the frame has ${count} colours, but the target has only ${pixelCount} pixels`);
  return Array.from({ length: count }, (_, i) => within(`colour ${i} of the frame`, () => read(i)));
}

function firstChannels(value: unknown, pixelCount: number): unknown {
  if (!isSequence(value)) return value;
  const count = Math.min(pixelCount, Math.floor(value.length / 3));
  if (count === 0) return value;
  // Three bare numbers would fill the whole target.
  return count === 1 ? [Array.from<unknown>(value.slice(0, 3))] : value.slice(0, 3 * count);
}

/** Turns a bare number into percent, or into on and off. Anything else says its own unit. */
export function applyScale(value: unknown, scale: Scale): unknown {
  const number = toReading(value);
  if (number === undefined) return value;
  if (scale === "percent") return number >= 0 && number <= 100 ? number : value;
  const max = scale === "0-1" ? 1 : 255;
  const level = parseNumber(number, `brightness on the scale ${scale}`, { min: 0, max }) / max;
  return scale === "switch" ? level > 0 : 100 * level;
}
