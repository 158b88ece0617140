import { readSettings } from "../../lib/controls/constant-light/settings";
import { Settings } from "../../lib/core/settings";
import { text } from "./form/controls";
import { fixed } from "./form/field";
import { inPalette, labelOf } from "./form/palette";
import { controlDialog, timeSetting } from "./form/sensor";

/** `others` gives the settings that this one is held against. */
function aim(name: string, icon: string, others: (min: unknown) => object = () => ({})) {
  return text(name, {
    icon,
    check: (value, { values }) =>
      readSettings(new Settings("", { ...others(fixed(values, "min")), [name]: value })),
  });
}

const form = controlDialog([
  aim("setpoint", "sun-o"),
  aim("deadband", "arrows-v"),
  aim("min", "step-backward"),
  aim("max", "step-forward", (min) => ({ min })),
  timeSetting("staleAfter", "heartbeat"),
]);

RED.nodes.registerType("ledbus-constant-light", {
  ...inPalette("light"),
  icon: "ledbus-constant-light.svg",
  inputs: 1,
  outputs: 1,
  defaults: form.defaults,
  label() {
    return labelOf(this, "target");
  },
  ...form.hooks,
});
