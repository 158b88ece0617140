import { Settings } from "../../lib/core/settings";
import { parseDuration, refuse } from "../../lib/core/values";
import { parseReadOptions, type ReadName, READS } from "../../lib/device/reading";
import { PIN_SIGNALS, PINS, SensorPin } from "../../lib/device/sensor-pin";
import { familiesOf } from "./family-fields/families";
import { lightDialog, TARGET } from "./form/action";
import { keywordOf } from "./form/config";
import { choice, input, text } from "./form/controls";
import type { State } from "./form/field";
import { inPalette, labelOf } from "./form/palette";
import { t } from "./form/text";

const SHORTEST_INTERVAL_MS = 10;

const hasRead = (state: State, read: ReadName) => familiesOf(state).some(({ reads }) => reads.includes(read));
const readsOf = (state: State) => (state.onArea ? ["health"] : READS.filter((read) => hasRead(state, read)));
const readOf = ({ values }: State) => keywordOf(values, "read", READS);
const healthOr = (read: ReadName) => (state: State) =>
  hasRead(state, read) && ["health", read].includes(readOf(state) ?? read);

function limit(name: string, icon: string, read: ReadName) {
  const check = (value: unknown) => parseReadOptions({ [name]: value });
  return input(name, { icon, types: ["num"], when: healthOr(read), alwaysRead: true, check });
}

const readsSensors = (state: State) => readOf(state) === "sensors";
const readsPin = (state: State) => readsSensors(state) && Boolean(keywordOf(state.values, "pin", PINS));

function pinSetting(name: string, icon: string, signals: readonly string[] = PIN_SIGNALS) {
  const signalOf = ({ values }: State) => keywordOf(values, "pinSignal", PIN_SIGNALS, "volts") ?? "volts";
  return text(name, {
    icon,
    when: (state) => readsPin(state) && signals.includes(signalOf(state)),
    check: (value) => new SensorPin(new Settings("", { [name]: value })),
  });
}

function checkInterval(value: unknown): void {
  const ms = parseDuration(value, "interval");
  if (ms > 0 && ms < SHORTEST_INTERVAL_MS) throw refuse("interval", t("field.interval.expected"), value);
}

const form = lightDialog(
  [
    choice("read", READS, { icon: "search", offered: readsOf }),
    text("interval", { icon: "repeat", check: checkInterval }),
    choice("pin", ["all", ...PINS], { icon: "plug", fallback: "all", when: readsSensors }),
    pinSetting("pinDevice", "microchip"),
    choice("pinSignal", PIN_SIGNALS, { icon: "sign-out", fallback: "volts", when: readsPin }),
    pinSetting("thresholdVolts", "bolt", ["high", "low"]),
    pinSetting("luxPerVolt", "sun-o", ["lux"]),
    limit("temperatureLimitCelsius", "thermometer-half", "temperature"),
    limit("supplyVolts", "bolt", "voltages"),
    input("sensorPixels", { ...TARGET, when: healthOr("voltages") }),
  ],
  { variant: readOf },
);

RED.nodes.registerType("ledbus-read-status", {
  ...inPalette("hardware"),
  icon: "ledbus-read-status.svg",
  inputs: 1,
  outputs: 1,
  defaults: form.defaults,
  label() {
    return labelOf(this, "read");
  },
  ...form.hooks,
});
