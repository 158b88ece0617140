/** The messages of other products, one row for each shape. docs/reference/products.md says what to wire where. */
import { invalid, quote } from "../../core/errors";
import {
  isBlank,
  isList,
  isRecord,
  optional,
  parseBoolean,
  parseInteger,
  toBoolean,
} from "../../core/values";
import { parseColour } from "../../light/colour";
import { isCommand, readCommand } from "../home-assistant/command";
import { GOOGLE_COLOURS, googleColour, tasmotaColour } from "./colours";
import {
  checkIdle,
  checkNothingDropped,
  checkWish,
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
  type Wish,
  xy,
} from "./wish";

interface Shape {
  readonly product: string;
  readonly matches: (fields: Fields) => boolean;
  readonly read: (fields: Fields) => Wish;
  /** It decides by itself whether `red`, `green` and `blue` count. Elsewhere they win over any other colour. */
  readonly readsChannels?: boolean;
}

const marked =
  (...names: string[]) =>
  (fields: Fields) =>
    hasAny(fields, ...names);

/** Products that switch with `state` count to 255, and the others in percent. */
const brightness = (fields: Fields) => share(fields, "brightness", isBlank(fields.state) ? 100 : 255);

const USE_EFFECT = "use the effect node";

const REMOTE_ACTIONS = new Map<unknown, Wish>([
  ["on", { on: true }],
  ["off", { on: false }],
  ["toggle", { on: "toggle" }],
  ["brightness_move_up", { move: { ramp: "up" } }],
  ["brightness_move_down", { move: { ramp: "down" } }],
  ["brightness_stop", { move: "stop" }],
  ["brightness_step_up", { move: { step: 10 } }],
  ["brightness_step_down", { move: { step: -10 } }],
]);

/** The first row that matches is taken, so those with the commonest field names come last. */
const SHAPES: readonly Shape[] = [
  {
    product: "KNX 3.007, relative dimming",
    matches: marked("decr_incr"),
    read(fields) {
      const ramp = parseBoolean(fields.decr_incr, "decr_incr") ? "up" : "down";
      return { move: parseInteger(fields.data, "data", { min: 0, max: 7 }) === 0 ? "stop" : { ramp } };
    },
  },
  {
    product: "KNX 251.600, RGBW with a flag for each channel that is valid",
    matches: marked("mR", "mG", "mB", "mW"),
    readsChannels: true,
    read(fields) {
      const [red, green, blue, white] = ["mR", "mG", "mB", "mW"].map(
        (flag) => toBoolean(fields[flag]) ?? true,
      );
      if (red !== green || red !== blue || !(red || white))
        throw invalid(`${quote(fields)} is not a whole colour: mR, mG and mB must all be 1, or mW alone`);
      const unlit = { ...(!red && { red: 0, green: 0, blue: 0 }), ...(!white && { white: 0 }) };
      return { colour: parseColour({ ...fields, ...unlit }) };
    },
  },
  {
    product: "HomeKit",
    matches: marked("On", "Brightness", "Hue", "Saturation", "ColorTemperature"),
    read: (fields) => ({
      on: power(fields, "On"),
      level: share(fields, "Brightness", 100),
      ...(hueAndSaturation(share(fields, "Hue", 360), share(fields, "Saturation", 100)) ??
        temperature(fields, "ColorTemperature")),
    }),
  },
  {
    product: "Tasmota",
    matches: marked("POWER", "POWER1", "Dimmer", "HSBColor", "Color", "CT"),
    read(fields) {
      checkIdle(fields, ["Scheme"], USE_EFFECT);
      const on = power(fields, "POWER") ?? power(fields, "POWER1");
      return { on, level: share(fields, "Dimmer", 100), ...(ownColour(fields) ?? tasmotaColour(fields)) };
    },
  },
  {
    product: "Shelly, first generation",
    matches: marked("turn", "ison", "gain"),
    readsChannels: true,
    read(fields) {
      checkIdle(fields, ["effect"], USE_EFFECT);
      checkIdle(fields, ["timer"], "switch off with a trigger node");
      if (!("red" in fields)) checkIdle(fields, ["white"], "give red, green and blue with it");
      const isWhite = fields.mode === "white";
      return {
        on: power(fields, "turn") ?? power(fields, "ison"),
        level: (isWhite ? undefined : share(fields, "gain", 100)) ?? share(fields, "brightness", 100),
        // A status holds the lamp's usual transition, which is 0 unless one was set.
        fadeMs: fadeMs(fields, "transition", "milliseconds") || undefined,
        ...((isWhite ? undefined : ownColour(fields)) ?? temperature(fields, "temp")),
      };
    },
  },
  {
    product: "Shelly, second generation and later",
    matches: (fields) =>
      typeof fields.output === "boolean" ||
      isList(fields.rgb) ||
      hasAny(fields, "transition_duration", "toggle_after"),
    read(fields) {
      checkIdle(fields, ["toggle_after"], "switch off with a trigger node");
      const [r, g, b] = isList(fields.rgb) && fields.mode !== "cct" ? parseColour(fields.rgb) : [];
      return {
        on: power(fields, "output") ?? power(fields, "on"),
        level: brightness(fields),
        fadeMs: fadeMs(fields, "transition_duration", "seconds"),
        ...(r === undefined ? temperature(fields, "ct") : ownColour({ r, g, b, w: fields.white })),
      };
    },
  },
  {
    product: "deCONZ and the Hue bridge",
    matches: (fields) =>
      hasAny(fields, "bri", "bri_inc", "sat", "xy", "ct", "colormode", "transitiontime") ||
      ("hue" in fields && "on" in fields && !("saturation" in fields)),
    read(fields) {
      // A state, which has `reachable`, keeps the last alert long after it has ended.
      checkIdle(fields, "reachable" in fields ? ["effect"] : ["effect", "alert"], USE_EFFECT);
      checkIdle(fields, ["ct_inc", "hue_inc", "sat_inc", "xy_inc", "seg"], "give xy, ct, or hue and sat");
      const colours = new Map<unknown, () => Wish | undefined>([
        ["xy", () => optional(fields.xy, (pair) => xy("xy", pair))],
        ["ct", () => temperature(fields, "ct")],
        ["hs", () => hueAndSaturation(share(fields, "hue", 65_535), share(fields, "sat", 255))],
      ]);
      const level = share(fields, "bri", 255) ?? brightness(fields);
      return {
        on: power(fields, "on"),
        // Its lowest level is still light.
        level: level === 0 && fields.on === true ? 1 / 255 : level,
        move: step(fields, "bri_inc"),
        fadeMs:
          fadeMs(fields, "transitiontime", "tenths of a second") ?? fadeMs(fields, "transition", "seconds"),
        ...[fields.colormode, ...colours.keys()].reduce<Wish | undefined>(
          (found, mode) => found ?? colours.get(mode)?.(),
          undefined,
        ),
      };
    },
  },
  {
    product: "Alexa, a light's state",
    matches: marked("powerState", "colorTemperatureInKelvin"),
    read(fields) {
      const { color, lightMode } = fields;
      const colour = isRecord(color) && lightMode !== "temp" ? spokenColour(color) : undefined;
      return {
        on: power(fields, "powerState"),
        level: share(fields, "brightness", 100),
        ...(colour ?? temperature(fields, "colorTemperatureInKelvin")),
      };
    },
  },
  {
    product: "Alexa, a colour",
    matches: (fields) => "hue" in fields && "saturation" in fields,
    read: (fields) => ({
      on: power(fields, "on") ?? power(fields, "state"),
      ...(ownColour(fields) ?? spokenColour(fields)),
    }),
  },
  {
    product: "Google Home",
    matches: ({ on, state, color }) =>
      (toBoolean(on) !== undefined && isBlank(state)) ||
      (isRecord(color) && hasAny(color, ...GOOGLE_COLOURS)),
    read(fields) {
      const { color } = fields;
      const isOwn = isRecord(color) && hasAny(color, ...GOOGLE_COLOURS);
      return {
        // `color_mode` marks it as a state, whose other fields are passed over.
        ...readCommand({ color_mode: null, ...fields, brightness: null, ...(isOwn && { color: null }) }),
        on: power(fields, "on"),
        level: share(fields, "brightness", 100),
        ...(isOwn && googleColour(color)),
      };
    },
  },
  {
    product: "Zigbee2MQTT, a remote",
    matches: (fields) =>
      REMOTE_ACTIONS.has(fields.action) && !hasAny(fields, "state", "color", "r", "red", "h"),
    read: (fields) => REMOTE_ACTIONS.get(fields.action) ?? {},
  },
  { product: "Home Assistant, Zigbee2MQTT and ESPHome", matches: isCommand, read: readCommand },
];

/** Loxone's white: a brightness in percent, and kelvin. */
const LOXONE_WHITE = /^temp\(([\d. ]{1,9}),([\d. ]{1,9})\)\s*$/;

/** What a value asks for, if it has the shape of some product's message. */
export function wishOf(value: unknown): Wish | undefined {
  if (typeof value === "string") {
    const white = LOXONE_WHITE.exec(value);
    const fields = white && { brightness: white[1], temp: white[2] };
    return fields ? { level: share(fields, "brightness", 100), ...temperature(fields, "temp") } : undefined;
  }
  if (typeof value !== "object" || !isRecord(value)) return undefined;
  const shape = SHAPES.find(({ matches }) => matches(value));
  if (!shape) return undefined;
  const wish = shape.read(value);
  const own = shape.readsChannels ? undefined : ownColour(value);
  const recoloured = own && { tint: undefined, kelvin: undefined, ...own };
  const whole = { ...wish, on: wish.on ?? toBoolean(value.state), ...recoloured };
  checkNothingDropped(whole, value);
  return checkWish(whole, value);
}

/** KNX 18.001: a scene's number, and whether to learn it or recall it. */
export function sceneOf(value: unknown): { name: number; action: "save" | "recall" } | undefined {
  if (!isRecord(value) || !("scenenumber" in value)) return undefined;
  const save = optional(value.save_recall, (flag) => parseBoolean(flag, "save_recall"));
  return {
    name: parseInteger(value.scenenumber, "scenenumber", { min: 0, max: 64 }),
    action: save ? "save" : "recall",
  };
}
