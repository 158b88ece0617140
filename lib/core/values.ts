/** Reads single values as people type them. Each parser throws INVALID_INPUT and names `what` it read. */
import { invalid, listOf, quote } from "./errors";

/** 48, "48" or "0x30". */
export type Numeric = number | string;
/** Milliseconds, or text with a unit such as "2s". */
export type Duration = number | string;

export interface Range {
  readonly min: number;
  readonly max: number;
}

/** No number, time or keyword is longer, so longer text is refused unread. */
const LONGEST_WORD = 64;
const NUMERAL = /^(0x[\da-f]+|[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?)$/;

function toWord(value: unknown): string | undefined {
  return typeof value === "string" && value.length <= LONGEST_WORD ? value.trim().toLowerCase() : undefined;
}

/** Whether a field was left empty. 0 and false are values. */
export function isBlank(value: unknown): boolean {
  return value === undefined || value === null || toWord(value) === "";
}

/** Whether a value is an object of named fields. Flows make these in other realms, so prototypes cannot tell. */
export function isRecord(value: unknown): value is Record<string, unknown> {
  return Object.prototype.toString.call(value) === "[object Object]";
}

export function isList(value: unknown): value is readonly unknown[] {
  return Array.isArray(value);
}

/** 48, "48" and "0x30" as a number; anything else as undefined. */
export function toNumber(value: unknown): number | undefined {
  const word = toWord(value);
  const number = word !== undefined && NUMERAL.test(word) ? Number(word) : value;
  return typeof number === "number" && Number.isFinite(number) ? number : undefined;
}

/** As `toNumber`, and also with a decimal comma. "1,200" is left out, as it may mean 1200. */
export function toReading(value: unknown): number | undefined {
  const number = toNumber(value);
  if (number !== undefined) return number;
  const word = toWord(value) ?? "";
  const isDecimal = /^[+-]?\d+,\d+$/.test(word) && !/^[+-]?[1-9]\d{0,2},\d{3}$/.test(word);
  return isDecimal ? Number(word.replace(",", ".")) : undefined;
}

/** The error for a value that is not what was expected. */
export function refuse(what: string, expected: string, value: unknown): Error {
  if (isBlank(value)) return invalid(`${what} is missing: give ${expected}`);
  const unset = /^\$\{\w+\}$/.test(toWord(value) ?? "") ? " (that environment variable is not set)" : "";
  return invalid(`${what} must be ${expected}, not ${quote(value)}${unset}`);
}

export function parseNumber(value: unknown, what: string, { min, max }: Range): number {
  const number = toNumber(value);
  if (number !== undefined && number >= min && number <= max) return number;
  throw refuse(what, `a number from ${min} to ${max}`, value);
}

export function parseInteger(value: unknown, what: string, { min, max }: Range): number {
  const number = toNumber(value);
  if (number !== undefined && Number.isInteger(number) && number >= min && number <= max) return number;
  throw refuse(what, `a whole number from ${min} to ${max}`, value);
}

/** true, "true", "on", "yes" and 1, or their opposites; anything else as undefined. */
export function toBoolean(value: unknown): boolean | undefined {
  const word = typeof value === "boolean" || typeof value === "number" ? String(value) : toWord(value);
  if (word === "true" || word === "on" || word === "yes" || word === "1") return true;
  if (word === "false" || word === "off" || word === "no" || word === "0") return false;
  return undefined;
}

export function parseBoolean(value: unknown, what: string): boolean {
  const flag = toBoolean(value);
  if (flag === undefined) throw refuse(what, "true or false", value);
  return flag;
}

/** A keyword without case or separators, so that "Set_RGB", "set-rgb" and "setRgb" are alike. */
export function toKeyword(value: unknown): string | undefined {
  return toWord(value)?.replace(/[\s_-]/g, "");
}

export function parseChoice<T extends string>(value: unknown, what: string, choices: readonly T[]): T {
  const keyword = toKeyword(value);
  const choice = choices.find((candidate) => toKeyword(candidate) === keyword);
  if (choice === undefined) throw refuse(what, `one of ${listOf(choices, 40)}`, value);
  return choice;
}

const MS_PER_UNIT: Record<string, number> = {
  ms: 1,
  s: 1000,
  sec: 1000,
  m: 60_000,
  min: 60_000,
  h: 3_600_000,
};
const LONGEST_DURATION_MS = 7 * 24 * 3_600_000;

/** Milliseconds from a number, or from text with a unit such as "2s". */
export function parseDuration(value: unknown, what: string): number {
  const [, amount, unit] = /^([\d.]+)\s*(ms|s|sec|m|min|h)$/.exec(toWord(value) ?? "") ?? [];
  const ms = unit ? (toNumber(amount) ?? NaN) * MS_PER_UNIT[unit] : (toNumber(value) ?? NaN);
  if (ms >= 0 && ms <= LONGEST_DURATION_MS) return ms;
  throw refuse(what, 'milliseconds or a time such as "2s", "5min" or "1h", up to 7 days', value);
}

/** A message's `fade` in milliseconds: 0 if it was left empty. */
export function parseFade(value: unknown): number {
  return isBlank(value) ? 0 : parseDuration(value, "fade");
}

/** Parses a value unless it was left empty. */
export function optional<T>(value: unknown, parse: (value: unknown) => T): T | undefined {
  return isBlank(value) ? undefined : parse(value);
}

const LONGEST_JSON = 1_000_000;

/** Whether a value is a Buffer or a Uint8Array, from any realm. */
export function isBytes(value: unknown): value is Uint8Array {
  return ArrayBuffer.isView(value) && (value as Uint8Array)[Symbol.toStringTag] === "Uint8Array";
}

/** TCP and UDP deliver text as bytes: returns that text without a closing zero, and any other value as it is. */
export function fromBytes(value: unknown): unknown {
  if (!isBytes(value) || value.length > LONGEST_JSON) return value;
  const text = new TextDecoder().decode(value);
  // A lone zero is a byte that somebody meant, and must not pass for an empty message.
  return text.length > 1 && text.endsWith("\0") ? text.slice(0, -1) : text;
}

/** MQTT and HTTP deliver JSON as text: returns the object or list in it, and any other value as it is. */
export function fromJson(value: unknown): unknown {
  if (typeof value !== "string") return value;
  if (value.length > LONGEST_JSON) throw invalid(`${quote(value)} is longer than ${LONGEST_JSON} characters`);
  if (!/^\s*[[{]/.test(value)) return value;
  try {
    return JSON.parse(value);
  } catch {
    throw invalid(`${quote(value)} starts like JSON but is not valid JSON`);
  }
}

/** Refuses a misspelt field, which would otherwise be ignored in silence. */
export function checkFields(record: Record<string, unknown>, what: string, known: readonly string[]): void {
  for (const field in record) {
    if (known.includes(field)) continue;
    throw invalid(`${what} has no field ${quote(field)}: it takes ${listOf(known, 40) || "none"}`);
  }
}
