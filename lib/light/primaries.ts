/** What a pixel's red, green and blue really are, and how much of each gives a chromaticity. */
import { invalid } from "../core/errors";
import { checkFields, fromJson, isList, isRecord, parseNumber, refuse, toKeyword } from "../core/values";
import type { Rgb } from "./colour";

/** CIE 1931 x and y, and the luminance at full output in any one unit. */
export type Primary = readonly [x: number, y: number, luminance: number];

export interface Primaries {
  readonly red: Primary;
  readonly green: Primary;
  readonly blue: Primary;
}

export const PRESETS = {
  srgb: { red: [0.64, 0.33, 0.2126], green: [0.3, 0.6, 0.7152], blue: [0.15, 0.06, 0.0722] },
  // The datasheet gives the millicandelas, and only dominant wavelengths: docs/reference/limits.md says what x and y assume.
  Q3413RGB: { red: [0.695, 0.305, 440], green: [0.164, 0.725, 1760], blue: [0.14, 0.045, 275] },
} as const satisfies Record<string, Primaries>;

export type PrimariesInput = Primaries | keyof typeof PRESETS | "measured";

const COLOURS = ["red", "green", "blue"] as const;
const EXPECTED = '"srgb", "Q3413RGB", "measured" or {"red": [x, y, Y], "green": [...], "blue": [...]}';

export function parsePrimaries(input: unknown): Primaries | "measured" {
  const value = fromJson(input);
  if (toKeyword(value) === "measured") return "measured";
  const preset = Object.entries(PRESETS).find(([name]) => toKeyword(name) === toKeyword(value));
  if (preset) return preset[1];
  if (!isRecord(value)) throw refuse("primaries", EXPECTED, value);

  checkFields(value, "primaries", COLOURS);
  const [red, green, blue] = COLOURS.map((colour) =>
    parsePrimary(value[colour], `the ${colour} of primaries`),
  );
  const white = mixerOf({ red, green, blue }).map(([x, y, z]) => x + y + z);
  if (!white.every((share) => share > 0 && share < Infinity))
    throw invalid("these primaries cannot mix a white: check x and y of each");
  return { red, green, blue };
}

function parsePrimary(value: unknown, what: string): Primary {
  if (!isList(value) || value.length !== 3) throw refuse(what, "[x, y, Y]", value);
  const x = parseNumber(value[0], `x in ${what}`, { min: 0, max: 1 });
  const y = parseNumber(value[1], `y in ${what}`, { min: 0.001, max: 1 });
  // A deep red lies on x + y = 1, and a measurement of it may be rounded a little beyond.
  if (x + y > 1.005) throw refuse(what, "a colour, whose x and y add up to at most 1", value);
  return [x, y, parseNumber(value[2], `Y in ${what}`, { min: 1e-9, max: 1e9 })];
}

/** For red, green and blue, the output that one unit each of CIE X, Y and Z needs. */
export type Mixer = readonly Rgb[];

export function mixerOf({ red, green, blue }: Primaries): Mixer {
  const [r, g, b] = [red, green, blue].map(([x, y, Y]): Rgb => [(x * Y) / y, Y, ((1 - x - y) * Y) / y]);
  const rows = [cross(g, b), cross(b, r), cross(r, g)];
  const determinant = r[0] * rows[0][0] + r[1] * rows[0][1] + r[2] * rows[0][2];
  return rows.map(([x, y, z]) => [x / determinant, y / determinant, z / determinant]);
}

/** The outputs, 0-1, that give the most light of this chromaticity. One that is out of reach is clipped. */
export function mix(mixer: Mixer, x: number, y: number): Rgb {
  const [red, green, blue] = mixer.map((row) => Math.max(0, row[0] * x + row[1] * y + row[2] * (1 - x - y)));
  const peak = Math.max(red, green, blue);
  return [red / peak, green / peak, blue / peak];
}

function cross(a: Rgb, b: Rgb): Rgb {
  return [a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]];
}
