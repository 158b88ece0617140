/** Commands and states in the JSON schema of Home Assistant's MQTT light, which Zigbee2MQTT and ESPHome extend. */
import { invalid, LedbusError } from "../../core/errors";
import { checkFields, isBlank, isRecord, optional, parseNumber, toKeyword } from "../../core/values";
import { type ColourInput, parseColour, type Rgb, WHITE } from "../../light/colour";
import { isReport } from "../products/reports";
import {
  checkIdle,
  fadeMs,
  type Fields,
  hasAny,
  hueAndSaturation,
  ownColour,
  power,
  share,
  spokenColour,
  step,
  temperature,
  THIRDS,
  type Wish,
  xy,
} from "../products/wish";

export { MIREDS } from "../products/wish";

export interface HomeAssistantCommand {
  state?: "ON" | "OFF" | "TOGGLE";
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

const FIELDS = ["state", "brightness", "color", "color_temp", "transition"];
const STEPS = ["brightness_step", "brightness_step_onoff"];
const MOVES = ["brightness_move", "brightness_move_onoff"];
const COLOUR_MOVES = ["color_temp", "hue", "saturation"].flatMap((name) => [`${name}_move`, `${name}_step`]);
const MARKS = [...FIELDS, ...STEPS, ...MOVES, "brightness_percent", "effect", "flash"];

export function isCommand(fields: Fields): boolean {
  return MARKS.some((field) => field in fields);
}

export function readCommand(fields: Fields): Wish {
  const own = ownColour(fields);
  checkIdle(fields, ["effect"], "use the effect node");
  checkIdle(fields, ["flash"], 'use the effect node with "blink"');
  checkIdle(fields, [...(own ? [] : ["white"]), ...COLOUR_MOVES], "give color or color_temp");
  checkIdle(fields, ["on_time"], "switch off with a trigger node");
  if (!own && !("color_mode" in fields) && !isReport(fields)) {
    if ("white" in fields)
      throw new LedbusError("UNSUPPORTED", "white is not offered: give color or color_temp");
    const unknown = Object.entries(fields).filter(([name]) => !MARKS.includes(name));
    checkFields(Object.fromEntries(unknown), "the light's command", FIELDS);
  }
  return {
    on: power(fields, "state"),
    level: share(fields, "brightness", FULL_BRIGHTNESS) ?? share(fields, "brightness_percent", 100),
    move:
      step(fields, STEPS[0]) ?? step(fields, STEPS[1]) ?? ramp(fields, MOVES[0]) ?? ramp(fields, MOVES[1]),
    fadeMs: fadeMs(fields, "transition", "seconds"),
    ...(colourOf(fields) ?? own),
  };
}

function ramp(fields: Fields, name: string): Wish["move"] {
  return optional(fields[name], (value) => {
    const rate = toKeyword(value) === "stop" ? 0 : parseNumber(value, name, { min: -255, max: 255 });
    return rate === 0 ? "stop" : { ramp: rate > 0 ? "up" : "down" };
  });
}

/** A state holds the last value of every mode, and `color_mode` says which of them shows. */
function colourOf(fields: Fields): Wish | undefined {
  const { color } = fields;
  const mode = toKeyword(fields.color_mode);
  const [hasColour, hasTemperature] = [!isEmpty(color, mode), !isBlank(fields.color_temp)];
  if (hasColour && hasTemperature && !mode)
    throw invalid("the light's command has both color and color_temp: give one, or color_mode");
  if (hasTemperature && (!hasColour || mode === "colortemp" || mode === "cwww"))
    return temperature(fields, "color_temp");
  if (hasColour) return readColor(color, mode);
  return mode === "white" ? { colour: WHITE } : undefined;
}

/** ESPHome reports `color: {}` in a mode that has none. */
function isEmpty(color: unknown, mode?: string): boolean {
  return isBlank(color) || (mode !== undefined && isRecord(color) && Object.keys(color).length === 0);
}

function readColor(color: unknown, mode?: string): Wish | undefined {
  if (!isRecord(color)) return { colour: parseColour(color) };
  if (hasAny(color, "w", "c")) return withWhites(color, mode);
  if (hasAny(color, "r", "red", "kelvin")) return { colour: parseColour(color) };

  const hasHue = hasAny(color, "h", "hue", "saturation");
  if ("x" in color && (mode === "xy" || !hasHue)) return xy("color", [color.x, color.y]);
  if ("h" in color) return { colour: parseColour({ v: color.b ?? 100, ...color }) };
  if (hasHue && hasAny(color, ...THIRDS)) return spokenColour(color);
  if (hasHue) return hueAndSaturation(share(color, "hue", 360), share(color, "saturation", 100));

  const { hex, rgb, hsb, hsv = hsb } = color;
  return { colour: parseColour(typeof hsv === "string" ? `hsv(${hsv})` : (hex ?? rgb ?? color)) };
}

/** Another lamp's state is mirrored. A command for white channels means that the sender is set up wrongly. */
function withWhites(color: Fields, mode?: string): Wish {
  if (!mode)
    throw new LedbusError("UNSUPPORTED", "color has a white channel, and strips have none: give r, g and b");
  const white = Math.min(1, (share(color, "w", 255) ?? 0) + (share(color, "c", 255) ?? 0));
  return { colour: parseColour({ r: 0, g: 0, b: 0, ...color, w: 255 * white }) };
}
