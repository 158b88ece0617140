/** What motion sensors, lux sensors and buttons send, for the controls. */
import type { ButtonEvent, Press } from "../../controls/button";
import type { Sighting } from "../../controls/occupancy";
import { LUX } from "../../controls/settings";
import {
  fromBytes,
  fromJson,
  isBlank,
  isList,
  isRecord,
  refuse,
  toBoolean,
  toKeyword,
  toReading,
} from "../../core/values";
import { isReport, pointAt } from "./reports";
import type { Fields } from "./wish";

/** In the order of trust: older Zigbee2MQTT has a raw number in `illuminance`, and deCONZ one in `lightlevel`. */
const LUX_FIELDS = ["illuminance_lux", "lux", "illuminance", "Illuminance"];
const MOTION_FIELDS = ["occupancy", "presence", "motion", "occupied"];
const PRESS_FIELDS = ["action", "click", "event", "buttonevent"];

const OCCUPIED = ["occupied", "detected", "motion", "present", "active", "open"];
const VACANT = [
  "vacant",
  "unoccupied",
  "clear",
  "cleared",
  "nomotion",
  "absent",
  "inactive",
  "idle",
  "closed",
];

const unwrap = (payload: unknown) => fromJson(fromBytes(payload));
const fieldOf = (fields: Fields, names: readonly string[]) => names.find((name) => name in fields);

/** A device's report that lacks the wanted field is passed over. Any other object is a mistake. */
function passOver(
  fields: Fields,
  what: string,
  expected: string,
  fits: (value: unknown) => boolean,
): undefined {
  if (isReport(fields)) return undefined;
  throw pointAt(fields, what, fits) ?? refuse("payload", expected, fields);
}

function parseLux(value: unknown, what: string): number {
  const lux = toReading(typeof value === "string" ? value.replace(/\s*(lx|lux)\s*$/i, "") : value);
  if (lux !== undefined && lux >= LUX.min && lux <= LUX.max) return lux;
  throw refuse(what, `a reading from ${LUX.min} to ${LUX.max} lux`, value);
}

export function readLux(payload: unknown): number | undefined {
  const value = unwrap(payload);
  if (!isRecord(value)) return parseLux(value, "payload");
  const name = fieldOf(value, LUX_FIELDS);
  if (name) return parseLux(value[name], name);
  return passOver(
    value,
    "a lux reading",
    'lux, or {"illuminance": 300}',
    (each) => toReading(each) !== undefined,
  );
}

function toOccupied(value: unknown): boolean | undefined {
  const word = toKeyword(value) ?? "";
  return OCCUPIED.includes(word) || (VACANT.includes(word) ? false : toBoolean(value));
}

/** Lux is read only where it is used, so that a bad reading of it holds up no motion elsewhere. */
export function readSighting(payload: unknown, usesLux: boolean): Sighting | undefined {
  const value = unwrap(payload);
  const parse = (each: unknown, what: string, remedy = "") => {
    const occupied = toOccupied(each);
    if (occupied === undefined) throw refuse(what, `true, false or {"occupancy": true}${remedy}`, each);
    return occupied;
  };
  if (!isRecord(value))
    return { occupied: parse(value, "payload", usesLux ? " (a bare lux reading needs luxTopic)" : "") };

  const [motion, light] = [fieldOf(value, MOTION_FIELDS), fieldOf(value, LUX_FIELDS)];
  // Zigbee2MQTT gives null for what a device has yet to report.
  const lux =
    usesLux && light && !(motion && value[light] === null) ? parseLux(value[light], light) : undefined;
  if (motion) return { occupied: parse(value[motion], motion), isState: true, lux };
  if (light) return lux === undefined ? undefined : { lux };
  return passOver(value, "a sensor's state", '{"occupancy": true}', (each) => toOccupied(each) !== undefined);
}

/** The first row that matches wins. Words are joined by "_", and a remote puts its button's name before or after. */
const ACTIONS: readonly (readonly [RegExp, Press | undefined])[] = [
  // Shelly sends these around the gesture that it then names.
  [/^btn_down$/, undefined],
  [/(^|_)short_release(_|$)/, "single"],
  [/^btn_up$|(^|_)(released?|stop)(_|$)/, "release"],
  // The Hue dimmer's four buttons.
  [/^on_press$/, "on"],
  [/^off_press$/, "off"],
  [/^(up_press|down_press|off_hold)$/, undefined],
  [/^(brightness_move_up|up_hold)/, "up"],
  [/^(brightness_move_down|down_hold)/, "down"],
  [/(^|_)(hold|held|long)(_|$)|^l$/, "hold"],
  [/(^|_)double(_|$)|^ss$/, "double"],
  [/(^|_)triple(_|$)|^(sss|sl|ls)$/, undefined],
  [/(^|_)(single|short|click|toggle|tap)(_|$)|^s$/, "single"],
  [/(^|_)press(ed)?(_|$)/, "press"],
];
/** The last digit of deCONZ's `buttonevent`. Some of its remotes send no press before the short release. */
const DECONZ: readonly (Press | undefined)[] = [undefined, "hold", "single", "release", "double"];

const PRESS_EXPECTED = 'true on press and false on release, or "single", "double", "hold" or "release"';

function parseAction(value: unknown, what: string): Press | undefined {
  const word =
    typeof value === "string" ? value.slice(0, 64).trim().toLowerCase().replace(/[\s-]/g, "_") : "";
  const row = ACTIONS.find(([pattern]) => pattern.test(word));
  if (!row) throw refuse(what, PRESS_EXPECTED, value);
  return row[1];
}

/** Later Shellys wrap an event in a notification. */
function shellyEventIn(value: unknown): unknown {
  const events =
    isRecord(value) && value.method === "NotifyEvent" && isRecord(value.params) && value.params.events;
  return isList(events) ? events[0] : value;
}

export function readPress(payload: unknown): Press | undefined {
  const value = shellyEventIn(unwrap(payload));
  // Remotes follow each press with an empty one.
  if (value === "") return undefined;
  // It shares its topic with a later Shelly's events.
  if (isRecord(value) && (value.method === "NotifyStatus" || value.method === "NotifyFullStatus"))
    return undefined;
  if (!isRecord(value)) {
    const isClosed = toBoolean(value);
    return isClosed === undefined ? parseAction(value, "payload") : isClosed ? "press" : "release";
  }
  const name = fieldOf(value, PRESS_FIELDS);
  if (!name) return passOver(value, "a press", PRESS_EXPECTED, (each) => toBoolean(each) !== undefined);
  const action = value[name];
  if (isBlank(action)) return undefined;
  if (name === "buttonevent" && Number.isInteger(action)) return DECONZ[Number(action) % 1000];
  const word = toKeyword(action);
  return word === "on" || word === "off" ? word : parseAction(action, name);
}

export function readButton(payload: unknown, topic: string): ButtonEvent | undefined {
  const value = unwrap(payload);
  // Zigbee2MQTT also sends each action bare, where "on" would pass for a contact that has closed.
  const isAction = topic.endsWith("/action") && (value === "on" || value === "off");
  const press = readPress(isAction ? { action: value } : value);
  // The first Shellys repeat their last event every 30 s.
  const count =
    isRecord(value) && Number.isSafeInteger(value.event_cnt) ? Number(value.event_cnt) : undefined;
  return press && { press, count };
}
