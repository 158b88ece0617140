/** What the settings of all controls share. */
import { parseNumber, type Range } from "../core/values";
import type { TargetInput } from "../light/target";

export interface ControlBasics {
  /** With one, its timers are stored with the strip or the area. */
  id?: string;
  /** All pixels by default. */
  target?: TargetInput;
}

/** Full sun is about 120,000. */
export const LUX: Range = { min: 0, max: 500_000 };

/** 40 or "40%" as 0.4. */
export function parsePercent(value: unknown, what: string, min = 0): number {
  const number = typeof value === "string" ? value.replace(/\s*%\s*$/, "") : value;
  return parseNumber(number, what, { min, max: 100 }) / 100;
}
