/** The white to aim for. */
import {
  checkFields,
  fromJson,
  isBlank,
  isList,
  isRecord,
  parseNumber,
  refuse,
  toKeyword,
  toNumber,
} from "../../../core/values";
import { KELVIN, kelvinToXy } from "../../../light/chromaticity";
import { parseXy } from "./measurements";
import type { Xy } from "./white-point";

/** "D65", 4000, "4000K", `{kelvin}`, `{x, y}` or `[x, y]`. */
export type WhiteInput = string | number | readonly number[] | Xy | { kelvin: number };

const D65: Xy = { x: 0.3127, y: 0.329 };
const ILLUMINANTS = new Map<string | undefined, Xy>([
  ["d50", { x: 0.3457, y: 0.3585 }],
  ["d65", D65],
]);

export function parseWhite(input: unknown): Xy {
  const value = fromJson(input);
  if (isBlank(value)) return D65;
  if (isRecord(value)) {
    checkFields(value, "white", "kelvin" in value ? ["kelvin"] : ["x", "y"]);
    return "kelvin" in value ? blackBody(value.kelvin) : parseXy(value.x, value.y, "white");
  }
  const pair = typeof value === "string" ? value.trim().split(/[,;]\s*|\s+(?=[\d.])/, 3) : value;
  if (isList(pair) && pair.length === 2) return parseXy(pair[0], pair[1], "white");
  const kelvin = toNumber(typeof value === "string" ? value.replace(/k\s*$/i, "") : value);
  const white = kelvin === undefined ? ILLUMINANTS.get(toKeyword(value)) : blackBody(kelvin);
  if (!white) throw refuse("white", '"D65", "D50", a temperature such as "4000K", or [x, y]', value);
  return white;
}

function blackBody(kelvin: unknown): Xy {
  return kelvinToXy(parseNumber(kelvin, "white in kelvin", KELVIN));
}
