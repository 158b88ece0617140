import { DIRECTIONS } from "../../lib/controls/button/settings";
import { CURVES } from "../../lib/light/dimming";
import { choice } from "./form/controls";
import { inPalette, labelOf } from "./form/palette";
import { controlDialog, timeSetting } from "./form/sensor";

const form = controlDialog([
  choice("direction", DIRECTIONS, { icon: "arrows-v", fallback: "alternate" }),
  timeSetting("rampTime"),
  choice("curve", CURVES, { icon: "line-chart", fallback: "linear" }),
  { ...timeSetting("fade"), initial: { fade: "300ms" } },
]);

RED.nodes.registerType("ledbus-button", {
  ...inPalette("light"),
  icon: "ledbus-button.svg",
  inputs: 1,
  outputs: 1,
  defaults: form.defaults,
  label() {
    return labelOf(this, "target");
  },
  ...form.hooks,
});
