/** The kinds of setting that a family's tables are made of. The edit dialogs run this too, so it needs no Node. */
import { invalid } from "../core/errors";
import {
  type Duration,
  isBlank,
  type Numeric,
  parseBoolean,
  parseChoice,
  parseDuration,
  parseInteger,
  parseNumber,
  type Range,
  refuse,
} from "../core/values";
import type { Rgb } from "../light/colour";
import { parseOrder } from "../light/order";

/** `Input` is what a program may give, and `Value` what the family gets. */
export interface Setting<Value = unknown, Input = unknown> {
  readonly parse: (value: unknown, name: string) => Value;
  /** The default, as a user would write it. Without one, `parse` gets the blank value. */
  readonly fallback?: Input;
  /** The dialog offers these in a list, in place of a text field. */
  readonly choices?: readonly string[];
  /** The devices of the host that the dialog suggests. */
  readonly suggestions?: "serialPorts" | "i2cBuses";
  /** Present where the setting does not apply: see `inapplicable`. */
  readonly refusal?: (value: unknown) => string;
}

export function parseSetting({ parse, fallback, refusal }: Setting, name: string, given: unknown): unknown {
  const value = parse(isBlank(given) ? (fallback ?? given) : given, name);
  if (refusal && value !== parse(fallback, name)) throw invalid(refusal(value));
  return value;
}

export function integer(range: Range, fallback?: Numeric): Setting<number, Numeric> {
  return { parse: (value, name) => parseInteger(value, name, range), fallback };
}

export function flag(fallback: boolean): Setting<boolean, boolean> {
  return { parse: parseBoolean, fallback };
}

export function choice<T extends string>(choices: readonly T[], fallback: T): Setting<T, T> {
  return { parse: (value, name) => parseChoice(value, name, choices), fallback, choices };
}

export function text(expected: string): Setting<string, string> {
  return {
    parse(value, name) {
      if (typeof value !== "string" || isBlank(value) || value.includes("${"))
        throw refuse(name, expected, value);
      return value.trim();
    },
  };
}

/** One number for red, green and blue, or one each, as a list or as text with commas. */
export function perColour(range: Range, fallback: Numeric): Setting<Rgb, Numeric | readonly Numeric[]> {
  return {
    fallback,
    parse(value, name) {
      const parts: unknown[] = typeof value === "string" ? value.split(",") : [value].flat();
      if (parts.length !== 1 && parts.length !== 3) throw refuse(name, "one number or 3", value);
      const part = (colour: number) => parseNumber(parts[colour % parts.length], name, range);
      return [part(0), part(1), part(2)];
    },
  };
}

/** Which of a device's outputs red, green and blue are wired to. */
export function colourOrder(outputs: number): Setting<readonly number[], string> {
  return { parse: (value) => parseOrder(value, outputs), fallback: "rgb" };
}

export function baudRate(fallback: number): Setting<number, Numeric> {
  return integer({ min: 300, max: 12_000_000 }, fallback);
}

/** The milliseconds between two rounds of upkeep. 0 turns it off, and is read as Infinity. */
export function period(fallback: Duration): Setting<number, Duration> {
  return {
    fallback,
    parse(value, name) {
      const ms = parseDuration(value, name);
      if (ms > 0 && ms < 100)
        throw refuse(name, '0 for never, or at least 100 ms (five seconds is "5s")', value);
      return ms || Infinity;
    },
  };
}

/** May be left blank, although it has no default. */
export function orBlank<Value, Input>(setting: Setting<Value, Input>): Setting<Value | undefined, Input> {
  return { ...setting, parse: (value, name) => (isBlank(value) ? undefined : setting.parse(value, name)) };
}

/** The dialog hides it, and any value but its default is refused with this reason. */
export function inapplicable<Value, Input>(
  setting: Setting<Value, Input>,
  refusal: (value: unknown) => string,
): Setting<Value, Input> {
  return { ...setting, refusal };
}
