import { parseDuration, parseFade } from "../../lib/core/values";
import { LIGHTS, parseTopic } from "../../lib/integrations/home-assistant/discovery";
import { TEMPERATURE_UNITS } from "../../lib/integrations/home-assistant/light";
import { choice, heading, nameField, text } from "./form/controls";
import { dialog } from "./form/dialog";
import { inPalette, labelOf } from "./form/palette";
import { t } from "./form/text";

const topic = (name: string) => text(name, { icon: "tasks", check: (value) => parseTopic(value, name) });

const form = dialog("node-input", {
  stateOf: (values) => ({ values }),
  fields: [
    nameField,
    choice("lights", LIGHTS, { icon: "lightbulb-o", fallback: "areas" }),
    text("fade", { icon: "clock-o", check: parseFade }),
    text("energyInterval", { icon: "bolt", check: (value) => parseDuration(value, "energyInterval") }),
    choice("colorTempUnit", TEMPERATURE_UNITS, { icon: "thermometer-half", fallback: "kelvin" }),

    heading("mqtt"),
    topic("statusTopic"),
    topic("baseTopic"),
    topic("discoveryPrefix"),
  ],
});

RED.nodes.registerType("ledbus-home-assistant", {
  ...inPalette("light"),
  icon: "ledbus-home-assistant.svg",
  inputs: 1,
  outputs: 2,
  outputLabels: (index: number) => t(index === 0 ? "outputs.publish" : "outputs.subscribe"),
  defaults: form.defaults,
  label() {
    return labelOf(this);
  },
  ...form.hooks,
});
