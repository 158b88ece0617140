import { invalid } from "../../lib/core/errors";
import { parseBoolean, parseDuration, toBoolean } from "../../lib/core/values";
import { parseTopic } from "../../lib/integrations/home-assistant/discovery";
import { TEMPERATURE_UNITS } from "../../lib/integrations/home-assistant/light";
import { lightDialog, TARGET } from "./form/action";
import { keywordOf } from "./form/config";
import { choice, flag, text } from "./form/controls";
import type { State } from "./form/field";
import { inPalette, labelOf } from "./form/palette";
import { t } from "./form/text";

const FORMATS = ["ledbus", "home-assistant"] as const;
const KINDS = ["connection", "faults", "light"];

const formatOf = ({ values }: State) => keywordOf(values, "format", FORMATS, "ledbus");
const native = (state: State) => formatOf(state) !== "home-assistant";
const homeAssistant = (state: State) => formatOf(state) !== "ledbus";

/** When no box is ticked, that of the light complains. */
function checkKinds(value: unknown, { values }: State): void {
  parseBoolean(value, "light");
  if (toBoolean(values.picture) || toBoolean(values.energy)) return;
  if (KINDS.every((kind) => toBoolean(values[kind]) === false)) throw invalid(t("nothingChosen"));
}

const topic = (name: string) =>
  text(name, { icon: "tasks", when: homeAssistant, check: (value) => parseTopic(value, name) });

const form = lightDialog(
  [
    text("target", TARGET),
    choice("format", FORMATS, { icon: "envelope", fallback: "ledbus" }),
    flag("connection", () => true, { when: native }),
    flag("faults", () => true, { when: native }),
    flag("light", () => true, { when: native, check: checkKinds }),
    flag("picture", () => false, { when: native }),
    flag("energy", () => false, { when: native }),
    text("energyInterval", {
      icon: "bolt",
      when: (state) => native(state) && toBoolean(state.values.energy) === true,
      check: (value) => parseDuration(value, "energyInterval"),
    }),
    topic("baseTopic"),
    topic("discoveryPrefix"),
    topic("statusTopic"),
    choice("colorTempUnit", TEMPERATURE_UNITS, {
      icon: "thermometer-half",
      fallback: "kelvin",
      when: homeAssistant,
    }),
    text("interval", { icon: "clock-o", check: (value) => parseDuration(value, "interval") }),
    text("settle", { icon: "hourglass-end", check: (value) => parseDuration(value, "settle") }),
  ],
  { variant: formatOf },
);

RED.nodes.registerType("ledbus-monitor", {
  ...inPalette("light"),
  icon: "ledbus-monitor.svg",
  inputs: 1,
  outputs: 1,
  defaults: form.defaults,
  label() {
    return labelOf(this, "target");
  },
  ...form.hooks,
});
