/** Threshold bands: the colour for each range of a sensor's values. */
import { invalid, within } from "../../core/errors";
import { checkFields, fromJson, isBlank, isRecord, refuse, toNumber } from "../../core/values";
import { type ColourInput, parseColour, type Rgb } from "../colour";
import { type Palette, toList } from "./palettes";

export type BandsInput = string | readonly { from?: number; color: ColourInput }[];

/** In rising order. A band reaches up to the next. */
export type Bands = readonly { readonly from: number; readonly color: Rgb }[];

const MAX_BANDS = 64;
const EXAMPLES = '"green, 800: orange, 1200: red" or [{"color": "green"}, {"from": 800, "color": "red"}]';

export function parseBands(input: unknown): Bands {
  const list = toList(fromJson(input));
  if (list.length === 0 || list.length > MAX_BANDS)
    throw refuse("bands", `1 to ${MAX_BANDS}, like ${EXAMPLES}`, input);

  const bands = Array.from(list, (item, i) => within(`band ${i}`, () => parseBand(item)));
  const unordered = bands.findIndex(({ from }, i) => i > 0 && from <= bands[i - 1].from);
  if (unordered > 0)
    throw invalid(`band ${unordered} must start above the one before it: give bands like ${EXAMPLES}`);
  return bands;
}

function parseBand(item: unknown): Bands[number] {
  const fields = typeof item === "string" ? fieldsOf(item) : item;
  if (!isRecord(fields)) throw refuse("a band", 'like {"from": 800, "color": "red"}', item);
  checkFields(fields, "a band", ["from", "color"]);
  const from = isBlank(fields.from) ? -Infinity : toNumber(fields.from);
  if (from === undefined) throw refuse("from", "a number", fields.from);
  return { from, color: parseColour(fields.color) };
}

function fieldsOf(text: string) {
  const colon = text.indexOf(":");
  return { from: text.slice(0, Math.max(0, colon)), color: text.slice(colon + 1) };
}

/** Shares a range equally among the colours. */
export function evenBands(colours: Palette, min: number, max: number): Bands {
  return colours.map((color, i) => ({
    from: i === 0 ? -Infinity : min + (i * (max - min)) / colours.length,
    color,
  }));
}

/**
 * The band for a value, or -1 below the first. A rising value changes band at the threshold itself, so that
 * a warning is never late; a falling one must drop below it by the hysteresis.
 */
export function nextBand(bands: Bands, present: number, value: number, hysteresis: number): number {
  return bands.findLastIndex(({ from }, i) => value >= (i <= present ? from - hysteresis : from));
}
