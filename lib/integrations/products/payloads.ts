/** Reads other products' messages for the inputs that take less than a whole light: a level, colours, an effect. */
import { invalid, LedbusError, quote } from "../../core/errors";
import { fromJson, isBlank, isRecord, toBoolean, toReading } from "../../core/values";
import { chromaticityOf } from "../../light/chromaticity";
import { BLACK } from "../../light/colour";
import { EFFECTS, toEffectName } from "../../light/effects/table";
import { FIELDS } from "../../surface/effects/message";
import { isPress, isReport, pointAt, withoutTelemetry } from "./reports";
import { wishOf } from "./shapes";
import { type Fields, hasAny, type Wish } from "./wish";

/** Zigbee's full brightness is 254 of 255. */
const FULL = 0.99;
const EFFECT_FIELDS: readonly string[] = ["value", ...FIELDS];

const isReading = (value: unknown) => toReading(value) !== undefined;

/** `dim` and `effect` refuse all that they cannot show with INVALID_INPUT, and flows count on that code. */
export function toWish(value: unknown): Wish | undefined {
  try {
    return wishOf(value);
  } catch (error) {
    throw error instanceof LedbusError ? invalid(error.message) : error;
  }
}

/** A wish that only switches or dims, as `dim` takes it. */
export function toDimInput({ on, level, move, colour, tint }: Wish): unknown {
  if (move) return move;
  if (colour || tint) return undefined;
  if (level === undefined) return on;
  return (on ?? true) === true ? 100 * level : undefined;
}

/** Refuses a device's whole report by naming the fields that `dim` could use. */
export function checkNoReport(value: unknown): void {
  if (
    typeof value !== "object" ||
    !isRecord(value) ||
    hasAny(value, "step", "shift", "ramp", "r", "red", "h")
  )
    return;
  const error = pointAt(value, "a brightness", (each) => isReading(each) || toBoolean(each) !== undefined);
  if (error) throw error;
}

/** For an input that takes colours and has no dimmer. Off is black. */
export function toColours(value: unknown): unknown {
  const wish = toWish(value);
  if (!wish) return value;
  if (isOff(wish)) return BLACK;
  checkColourAlone(wish, value);
  if (!wish.colour || wish.on === "toggle")
    throw invalid(`${quote(value)} is not a colour: it switches the light`);
  return toColourInput(wish);
}

/** An effect's option that holds one colour, which may be in a product's shape. */
export function toColourOption(value: unknown): unknown {
  if (typeof value !== "object" || !isRecord(value) || hasAny(value, "r", "red", "h", "kelvin")) return value;
  return toColours(toWish(value) ? value : { color: value });
}

/** A white or an xy colour is handed on as what it is, which its three bytes would not tell. */
function toColourInput({ colour }: Wish): unknown {
  const point = colour && chromaticityOf(colour);
  if (!point) return colour;
  return point.kelvin ? { kelvin: point.kelvin } : { x: point.x, y: point.y };
}

const isOff = ({ on, level }: Wish) => on === false || level === 0;

function checkColourAlone({ level = 1, move, tint, fadeMs }: Wish, value: unknown): void {
  if (level < FULL || move || fadeMs)
    throw invalid(`${quote(value)} has a brightness or a fade, which only set-rgb and dim can show`);
  if (tint) throw invalid(`${quote(value)} is half a colour: give hue and saturation together`);
}

/** Turns a device's message into a payload of the effect node. `isRunning` decides a toggle. */
export function toEffectPayload(input: unknown, effect: unknown, isRunning: () => boolean): unknown {
  const payload = fromJson(input);
  if (!isRecord(payload)) return toWish(payload) ? toColours(payload) : payload;
  const hasOwnFields = Object.keys(payload).every((field) => EFFECT_FIELDS.includes(field));
  if (hasOwnFields)
    return isRecord(payload.color) ? { ...payload, color: toColourOption(payload.color) } : payload;

  const name = toEffectName(payload.effect) ?? toEffectName(effect);
  if (name && EFFECTS[name].sensor) return toReadingPayload(payload, name);

  // A button may say how long it was held.
  const isOption = ([field, value]: [string, unknown]) =>
    field === "effect"
      ? toEffectName(value) !== undefined || value === "stop"
      : FIELDS.some((each) => each === field) &&
        field !== "color" &&
        !(field === "duration" && "action" in payload);
  const entries = Object.entries(payload);
  const options = Object.fromEntries(entries.filter(isOption));
  const rest = Object.fromEntries(entries.filter((entry) => !isOption(entry)));

  const wish = toWish(rest);
  if (wish) {
    if (isOff(wish) || (wish.on === "toggle" && isRunning())) return { ...options, effect: "stop" };
    checkColourAlone(wish, payload);
    return { ...options, color: toColourInput(wish) };
  }
  if (hasAny(payload, "r", "red", "h", "kelvin")) return payload;
  if (isPress(payload)) return payload.action === "stop" ? { ...options, effect: "stop" } : options;
  const fields = withoutTelemetry(payload);
  if (hasAny(fields, ...EFFECT_FIELDS)) return fields;
  const isSwitch = (value: unknown) => typeof value === "boolean";
  const error = pointAt(payload, "a trigger", isSwitch);
  if (error) throw error;
  if (isReport(payload)) throw invalid(`${quote(payload)} is a device's report, and tells of no press`);
  return payload;
}

function toReadingPayload(payload: Fields, name: string): Fields {
  const fields = withoutTelemetry(payload);
  const hasOthers = Object.keys(fields).some((field) => !EFFECT_FIELDS.includes(field));
  if (!isBlank(fields.value) || (!hasOthers && hasAny(fields, ...EFFECT_FIELDS))) return fields;
  const error = hasAny(fields, ...EFFECT_FIELDS)
    ? undefined
    : pointAt(payload, `a reading for ${name}`, isReading);
  if (error) throw error;
  return payload;
}
