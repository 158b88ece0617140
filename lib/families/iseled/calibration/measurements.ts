/** What a colorimeter found for each pixel's red, green and blue, and how tables name it. */
import { invalid, quote } from "../../../core/errors";
import { checkFields, isRecord, parseInteger, parseNumber, refuse, toNumber } from "../../../core/values";
import { CHANNELS, PWM_MAX } from "../datasheet";
import { toKey } from "./csv";
import { PWM_MAXIMA, registerUnder } from "./registers";
import { type Schema, spreadList } from "./rows";
import type { Primary, Xy } from "./white-point";

export interface Measurement {
  /** Red, green and blue, each alone at 255. */
  readonly primaries: readonly Primary[];
  /** The maxima that were in force, if known. */
  readonly pwmMax?: readonly number[];
}

/** CIE 1931 x and y, and luminance in any one unit. */
export type PrimaryInput = readonly number[] | (Xy & ({ Y: number } | { luminance: number }));

export interface MeasurementRow {
  index?: number;
  red: PrimaryInput;
  green: PrimaryInput;
  blue: PrimaryInput;
  pwmMax?: readonly number[];
}

const PARTS = ["X", "Y", "Luminance"] as const;
const columnsOf = (colour: string) => PARTS.map((part) => colour + part);

const COLOUR = "(red|green|blue|r|g|b)";
const PART = "(?:cie)?(x|y|luminance|lum|lv|intensity|iv)";
const [COLOUR_FIRST, PART_FIRST] = [new RegExp(`^${COLOUR}${PART}$`), new RegExp(`^${PART}${COLOUR}$`)];
const UNIT = /[([]([^()[\]]{1,20})[)\]]$/;

function describe(heading: string) {
  const name = heading.replace(UNIT, "");
  const key = toKey(name);
  const [initial, part] = COLOUR_FIRST.exec(key)?.slice(1) ?? PART_FIRST.exec(key)?.slice(1).reverse() ?? [];
  const colour = CHANNELS.find((channel) => channel[0] === initial?.[0]);
  return colour && { colour, part, capital: name.includes("Y"), unit: UNIT.exec(heading)?.[1].trim() };
}

function identify(headings: readonly string[]): (string | undefined)[] {
  const all = headings.map(describe);
  const units = new Set<string>();
  const columns = all.map((own, i) => {
    if (!own) return PWM_MAXIMA.find((column) => column === registerUnder(headings[i]));
    const { colour, part, capital, unit } = own;
    const twin = all.find((other) => other !== own && other?.colour === colour && other.part === "y");
    const followsX = all[i - 1]?.colour === colour && all[i - 1]?.part === "x";
    // In xyY only case tells y from luminance. Where that is lost, y is the one right after x.
    const isY = part === "y" && (!twin || (twin.capital === capital ? followsX : !capital));
    if (part === "x" || isY) return colour + part.toUpperCase();
    if (unit) units.add(unit);
    return `${colour}Luminance`;
  });
  if (units.size > 1)
    throw invalid(`all luminances must be in one unit, not in ${quote([...units].join(", "))}`);
  return columns;
}

export function parseXy(x: unknown, y: unknown, what: string): Xy {
  const xy = {
    x: parseNumber(x, `${what} x`, { min: 0, max: 1 }),
    y: parseNumber(y, `${what} y`, { min: 0.001, max: 1 }),
  };
  // A deep red lies on x + y = 1, and a measurement of it may be rounded a little beyond.
  if (xy.x + xy.y > 1.005) throw invalid(`${what} x ${xy.x}, y ${xy.y} is no colour: x + y is at most 1`);
  return xy;
}

export function parseLuminance(value: unknown, what: string): number {
  const luminance = toNumber(value) ?? 0;
  if (luminance < 1e-9 || luminance > 1e9) throw refuse(what, "a number above 0, up to 1e9", value);
  return luminance;
}

export const MEASUREMENTS: Schema<Measurement> = {
  names: [...CHANNELS.flatMap(columnsOf), ...PWM_MAXIMA],
  example: "{red: [x, y, Y], green: [x, y, Y], blue: [x, y, Y]}",
  identify,

  spread(field, value) {
    if (field === "pwmMax") return spreadList(field, value, PWM_MAXIMA);
    if (!CHANNELS.some((channel) => channel === field)) return undefined;
    if (!isRecord(value)) return spreadList(field, value, columnsOf(field));
    checkFields(value, field, ["x", "y", "Y", "luminance"]);
    return spreadList(field, [value.x, value.y, value.Y ?? value.luminance], columnsOf(field));
  },

  parse(cells) {
    const primaries = CHANNELS.map((colour) => ({
      ...parseXy(cells[`${colour}X`], cells[`${colour}Y`], colour),
      luminance: parseLuminance(cells[`${colour}Luminance`], `${colour} luminance`),
    }));
    if (!PWM_MAXIMA.some((column) => column in cells)) return { primaries };
    const pwmMax = PWM_MAXIMA.map((column) => parseInteger(cells[column], column, { min: 1, max: PWM_MAX }));
    return { primaries, pwmMax };
  },
};

export function toMeasurementRows(measurements: ReadonlyMap<number, Measurement>): MeasurementRow[] {
  return Array.from(measurements, ([index, { primaries, pwmMax }]) => {
    const [red, green, blue] = primaries.map(({ x, y, luminance }) => [x, y, luminance]);
    return { index, red, green, blue, pwmMax };
  });
}
