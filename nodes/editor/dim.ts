import { fromJson } from "../../lib/core/values";
import { applyScale, SCALES } from "../../lib/integrations/products/formats";
import { wishOf } from "../../lib/integrations/products/shapes";
import { CURVES, parseDimming } from "../../lib/light/dimming";
import { lightDialog, targetField, timeField } from "./form/action";
import { suggestions } from "./form/buttons";
import { keywordOf } from "./form/config";
import { choice, input } from "./form/controls";
import { inPalette, labelOf } from "./form/palette";
import { t } from "./form/text";

const LEVELS = { on: "on", off: "off", toggle: "toggle", up: '{"step": 10}', down: '{"step": -10}' };

const form = lightDialog([
  input("payload", {
    icon: "adjust",
    types: ["num", "str", "json"],
    helper: suggestions("levels", () =>
      Object.entries(LEVELS).map(([name, value]) => ({ value, label: t(`levels.${name}`) })),
    ),
    check(value, { values }) {
      const level = applyScale(fromJson(value), keywordOf(values, "scale", SCALES) ?? "percent");
      return wishOf(level) ?? parseDimming(level, "linear");
    },
  }),
  choice("scale", SCALES, { icon: "arrows-h", fallback: "percent" }),
  targetField(),
  timeField("fade"),
  choice("curve", CURVES, { icon: "line-chart" }),
]);

RED.nodes.registerType("ledbus-dim", {
  ...inPalette("light"),
  icon: "ledbus-dim.svg",
  inputs: 1,
  outputs: 1,
  defaults: form.defaults,
  label() {
    return labelOf(this, "payload", "target");
  },
  ...form.hooks,
});
