import { MODES, parseLevel, parseThreshold } from "../../lib/controls/occupancy/settings";
import { parsePercent } from "../../lib/controls/settings";
import { isBlank } from "../../lib/core/values";
import { parseHour } from "../../lib/light/effects/time-of-day";
import { choice, heading, text } from "./form/controls";
import type { State } from "./form/field";
import { inPalette, labelOf } from "./form/palette";
import { controlDialog, setting, timeSetting } from "./form/sensor";

const withNight = { when: ({ values }: State) => !isBlank(values.nightLevel) };

const form = controlDialog([
  choice("mode", MODES, { icon: "magic", fallback: "auto" }),
  timeSetting("hold"),
  setting("level", "adjust", parseLevel),
  { ...timeSetting("fade"), initial: { fade: "500ms" } },
  heading("leaving"),
  timeSetting("warning", "hourglass-end"),
  setting("warningLevel", "adjust", parseLevel),
  setting("standbyLevel", "adjust", parsePercent),
  timeSetting("override", "hand-pointer-o"),
  timeSetting("staleAfter", "heartbeat"),
  heading("dayAndNight"),
  setting("luxThreshold", "sun-o", parseThreshold),
  text("luxTopic", {
    icon: "tasks",
    when: ({ values }) => !isBlank(values.luxThreshold) || !isBlank(values.luxTopic),
  }),
  setting("nightLevel", "moon-o", parseLevel),
  setting("nightFrom", "clock-o", parseHour, withNight),
  setting("nightTo", "clock-o", parseHour, withNight),
]);

RED.nodes.registerType("ledbus-occupancy", {
  ...inPalette("light"),
  icon: "ledbus-occupancy.svg",
  inputs: 1,
  outputs: 1,
  defaults: form.defaults,
  label() {
    return labelOf(this, "target");
  },
  ...form.hooks,
});
