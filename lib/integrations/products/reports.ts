/** Devices that tell of themselves: buttons, sensors, and the telemetry that comes with every message. */
import { invalid, listOf, quote } from "../../core/errors";
import { isBlank } from "../../core/values";
import type { Fields } from "./wish";

const TELEMETRY = new Set([
  ...["linkquality", "battery", "battery_low", "voltage", "last_seen", "elapsed", "device_temperature"],
  ...["update", "update_available", "device", "power_on_behavior", "color_temp_startup", "color_options"],
  ...["lastupdated", "reachable", "rssi", "timestamp", "unit", "id", "name"],
]);

/** Where Zigbee2MQTT, deCONZ and Shelly say how a button was pressed. */
const PRESSES = ["action", "click", "buttonevent", "event"];

/** An object with telemetry is a device's own report, so a field that is unknown is no misspelling. */
export function isReport(fields: Fields): boolean {
  for (const name of TELEMETRY) if (name in fields) return true;
  return false;
}

export function withoutTelemetry(fields: Fields): Fields {
  return Object.fromEntries(Object.entries(fields).filter(([name]) => !TELEMETRY.has(name)));
}

/** Whether this is a button's press. The empty report that follows a press is refused. */
export function isPress(fields: Fields): boolean {
  const names = PRESSES.filter((name) => name in fields);
  if (names.length > 0 && names.every((name) => isBlank(fields[name])))
    throw invalid(`the button's ${names[0]} is empty, which is no press`);
  return names.length > 0;
}

/** The error for a whole report where one of its values is wanted, if any would do. */
export function pointAt(
  fields: Fields,
  wanted: string,
  fits: (value: unknown) => boolean,
): Error | undefined {
  const fitting = Object.keys(fields).filter((name) => /^\w{1,40}$/.test(name) && fits(fields[name]));
  const readings = fitting.filter((name) => !TELEMETRY.has(name));
  const paths = (readings.length > 0 ? readings : fitting).map((name) => `payload.${name}`);
  if (paths.length === 0) return undefined;
  const choice = `${paths.length > 1 ? "one of " : ""}${listOf(paths, 4)}`;
  return invalid(`${quote(fields)} is not ${wanted}: in the dialog, point payload at ${choice}`);
}
