/** Works out what a flow's message asks of the effects, whatever it put in its payload. */
import {
  checkFields,
  fromJson,
  isBlank,
  isRecord,
  refuse,
  toBoolean,
  toKeyword,
  toNumber,
  toReading,
} from "../../core/values";
import { OPTION_NAMES } from "../../light/effects/options";
import { type EffectName, EFFECTS, parseEffectName, toEffectName } from "../../light/effects/table";
import { toDate } from "../../light/effects/time-of-day";
import type { StartOptions } from ".";

/** What a message may name beside its payload, or in it. */
export const FIELDS = [...OPTION_NAMES, "effect", "target", "priority"] as const;

type Fields = Record<string, unknown>;

const COLOUR_FIELDS = ["r", "red", "h", "kelvin"];
const NO_COLOURS = { color: undefined, colors: undefined, palette: undefined };

/** What the payload names wins over `beside`. The options are left for `Effects` to check. */
export function readMessage(
  input: unknown,
  beside: Fields,
): { effect: EffectName | "stop"; options: StartOptions } {
  const payload = fromJson(input);
  // The dialog offers no payload for a stop, so another device's object is only its trigger.
  if (isStop(beside.effect) && isRecord(payload) && !FIELDS.some((field) => field in payload))
    return readMessage(undefined, beside);
  const isOptions = isRecord(payload) && !COLOUR_FIELDS.some((field) => field in payload);
  if (isOptions) checkFields(payload, "the payload", ["value", ...FIELDS]);
  const { effect: named, ...options } = isOptions ? overlay(beside, payload) : beside;

  if (isStop(beside.effect) || isStop(named) || isStop(payload)) return { effect: "stop", options };
  if (isBlank(named) && toEffectName(payload)) return { effect: parseEffectName(payload), options };

  const effect = parseEffectName(named);
  if (isOptions)
    return { effect, options: { ...options, value: toReading(options.value) ?? (options.value as string) } };
  if (EFFECTS[effect].sensor) {
    const value = toReading(payload);
    if (value === undefined)
      throw refuse(`the payload for ${effect}`, "a number, or an object of options", payload);
    return { effect, options: { ...options, value } };
  }
  if (toBoolean(payload) === false) return { effect: "stop", options };
  return { effect, options: isTrigger(payload) ? options : overlay(options, { colors: payload }) };
}

function overlay(below: Fields, above: Fields): Fields {
  const named = Object.entries(above).filter(([, value]) => !isBlank(value));
  const recoloured = named.some(([name]) => name in NO_COLOURS);
  return { ...below, ...(recoloured && NO_COLOURS), ...Object.fromEntries(named) };
}

/** 0 is left out, as a sensor may read it. */
export function isStop(value: unknown): boolean {
  return toKeyword(value) === "stop" || (toBoolean(value) === false && toNumber(value) === undefined);
}

function isTrigger(value: unknown): boolean {
  return (
    isBlank(value) || toBoolean(value) === true || toKeyword(value) === "start" || toDate(value) !== undefined
  );
}
