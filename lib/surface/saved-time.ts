/** Time across a restart. Files hold a date, and how far things had come by then. */
import { type Clock, dateOf } from "../core/clock";
import { parseNumber } from "../core/values";

/**
 * The moment on this clock at which something was saved. A computer may boot with its date days off, so a save
 * "in the future" counts as made just now, and nothing goes by the date after this. What was running then ends
 * no later than the time that it had left.
 */
export function momentOf(savedAt: number, clock: Clock): number {
  return clock.now() - Math.max(0, dateOf(clock) - savedAt);
}

export function parseDate(value: unknown, what: string): number {
  return parseNumber(value, what, { min: Number.MIN_SAFE_INTEGER, max: Number.MAX_SAFE_INTEGER });
}

export function parseElapsed(value: unknown, what: string): number {
  return parseNumber(value, what, { min: 0, max: Number.MAX_SAFE_INTEGER });
}
