import { invalid, listOf, messageOf, within } from "../../core/errors";
import { fromJson, isList, refuse, toKeyword } from "../../core/values";
import { type ColourInput, parseColour, type Rgb } from "../colour";

/** At least one colour. */
export type Palette = readonly Rgb[];

const MAX_COLOURS = 256;

const palette = (colours: string): Palette => colours.split(" ").map(parseColour);

/** No palette has the name of a CSS colour, so that one field can take either. */
export const PALETTES = {
  rainbow: palette("#ff0000 #ffff00 #00ff00 #00ffff #0000ff #ff00ff"),
  fire: palette("#100000 #800400 #ff2000 #ff7000 #ffc030"),
  sunset: palette("#ff9000 #ff2010 #c00060 #3000a0"),
  ocean: palette("#0010a0 #0060ff #00d0d0 #80ffe0"),
  forest: palette("#004008 #10a010 #80d000"),
  ice: palette("#2040ff #80c0ff #ffffff"),
  party: palette("#ff0060 #ffa000 #00e080 #0060ff #a000ff"),
  traffic: palette("#00ff00 #ffb000 #ff0000"),
  thermal: palette("#0000ff #00c0ff #00ff00 #ffd000 #ff0000"),
  daylight: palette("2200K 2700K 3400K 4500K 6500K"),
};

export type PaletteInput = ColourInput | readonly ColourInput[];

/** A palette's name, one colour, or several as a list or as text with commas. */
export function parsePalette(input: unknown, what: string): Palette {
  const value = fromJson(input);
  const keyword = toKeyword(value);
  const named = Object.entries(PALETTES).find(([name]) => name === keyword);
  if (named) return named[1];

  const list = toList(value);
  if (list.length === 0 || list.length > MAX_COLOURS)
    throw refuse(what, `1 to ${MAX_COLOURS} colours`, value);
  if (list.length > 1 && !isChannel(list[0]))
    return Array.from(list, (colour, i) => within(`colour ${i} of ${what}`, () => parseColour(colour)));
  try {
    return [parseColour(list.length === 1 ? list[0] : value)];
  } catch (cause) {
    throw invalid(`${what}: ${messageOf(cause)} The palettes are ${listOf(Object.keys(PALETTES))}.`);
  }
}

const LONGEST_TEXT = 4000;

/** Text is split at its commas, except those inside brackets such as "rgb(1, 2, 3)". */
export function toList(value: unknown): readonly unknown[] {
  if (isList(value)) return value;
  return typeof value === "string" && value.length <= LONGEST_TEXT ? value.split(/,(?![^()]*\))/) : [value];
}

function isChannel(value: unknown): boolean {
  return typeof value === "number" || (typeof value === "string" && /^\s*-?[\d.]{1,5}\s*$/.test(value));
}
