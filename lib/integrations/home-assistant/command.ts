/** Commands in the JSON schema of Home Assistant's MQTT light. */
import { invalid, LedbusError, within } from "../../core/errors";
import { checkFields, isRecord, optional, parseNumber, refuse, toBoolean, toNumber } from "../../core/values";
import { KELVIN, kelvinToRgb, xyToRgb } from "../../light/chromaticity";
import { type ColourInput, parseColour, type Rgb } from "../../light/colour";

export interface HomeAssistantCommand {
  state?: "ON" | "OFF";
  /** 0-255. */
  brightness?: number;
  color?: ColourInput | { h: number; s: number } | { x: number; y: number };
  /** Kelvin, or mireds if below 1000. */
  color_temp?: number;
  /** Seconds. */
  transition?: number;
}

/** What a command names. The rest stays as it is. */
export interface Command {
  readonly on?: boolean;
  /** Above 0, up to 1. */
  readonly level?: number;
  readonly colour?: Rgb;
  /** The temperature that `colour` stands for. */
  readonly kelvin?: number;
  readonly fadeMs?: number;
}

export const FULL_BRIGHTNESS = 255;
export const MIREDS = { min: Math.ceil(1e6 / KELVIN.max), max: 1e6 / KELVIN.min };

const FIELDS = ["state", "brightness", "color", "color_temp", "transition"];
const UNSUPPORTED = {
  effect: "use the effect node",
  flash: 'use the effect node with "blink"',
  white: "give color or color_temp",
};
const TRANSITION_SECONDS = { min: 0, max: 7 * 24 * 3600 };
/** Home Assistant rounds x and y to three decimals. */
const XY_ROUNDING = 0.001;

export function isCommand(value: unknown): value is Record<string, unknown> {
  return isRecord(value) && [...FIELDS, "effect", "flash"].some((field) => field in value);
}

export function parseCommand(fields: Record<string, unknown>): Command {
  return within("Home Assistant command", () => {
    for (const [field, advice] of Object.entries(UNSUPPORTED)) {
      if (field in fields) throw new LedbusError("UNSUPPORTED", `${field} is not offered: ${advice}`);
    }
    // A state message has color_mode too, and can be sent back as a command.
    checkFields(fields, "it", [...FIELDS, "color_mode"]);

    const state = optional(fields.state, parseState);
    const brightness = optional(fields.brightness, (value) =>
      parseNumber(value, "brightness", { min: 0, max: FULL_BRIGHTNESS }),
    );
    const colour = optional(fields.color, parseColor);
    const kelvin = optional(fields.color_temp, parseTemperature);
    const seconds = optional(fields.transition, (value) =>
      parseNumber(value, "transition, in seconds,", TRANSITION_SECONDS),
    );
    if (colour && kelvin) throw invalid("it has both color and color_temp: give one");
    if ([state, brightness, colour, kelvin].every((value) => value === undefined)) {
      throw invalid("it changes nothing: give state, brightness, color or color_temp");
    }
    return {
      on: brightness === undefined ? state : brightness > 0 && state !== false,
      level: brightness ? brightness / FULL_BRIGHTNESS : undefined,
      colour: kelvin ? kelvinToRgb(kelvin) : colour,
      kelvin,
      fadeMs: seconds === undefined ? undefined : 1000 * seconds,
    };
  });
}

function parseState(value: unknown): boolean {
  const on = toBoolean(value);
  if (on === undefined) throw refuse("state", '"ON" or "OFF"', value);
  return on;
}

/** The two units' ranges meet only at 1000, which is the same colour in both. */
function parseTemperature(value: unknown): number {
  const number = toNumber(value) ?? NaN;
  if (number >= KELVIN.min && number <= KELVIN.max) return number;
  if (number >= MIREDS.min && number <= MIREDS.max) return 1e6 / number;
  const expected = `${KELVIN.min} to ${KELVIN.max} kelvin, or ${MIREDS.min} to ${MIREDS.max} mireds`;
  throw refuse("color_temp", expected, value);
}

function parseColor(value: unknown): Rgb {
  if (!isRecord(value)) return parseColour(value);
  if ("w" in value || "c" in value) {
    throw new LedbusError("UNSUPPORTED", "color has a white channel, and strips have none: give r, g and b");
  }
  if ("r" in value) return parseColour(value);
  if ("h" in value) return parseColour({ v: 100, ...value });
  if (!("x" in value)) return parseColour(value);

  const x = parseNumber(value.x, "x", { min: 0, max: 1 });
  const y = parseNumber(value.y, "y", { min: 0, max: 1 });
  if (x + y > 1 + XY_ROUNDING) throw refuse("color", "x and y that add up to at most 1", value);
  return xyToRgb(x, y);
}
