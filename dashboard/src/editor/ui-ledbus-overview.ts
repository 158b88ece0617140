import { isBlank } from "../../../lib/core/values";
import { configField } from "../../../nodes/editor/form/config";
import { nameField, text } from "../../../nodes/editor/form/controls";
import { dialog } from "../../../nodes/editor/form/dialog";
import type { Field } from "../../../nodes/editor/form/field";
import { inPalette, labelOf } from "../../../nodes/editor/form/palette";
import { parseCheckEvery, parseTemperatureLimit } from "../overview-settings";
import { CATEGORY, classField, placementFields } from "./placement";

const area = configField("area");
const optionalArea: Field = {
  ...area,
  warning: (state) =>
    isBlank(state.values.area) || state.values.area === "_ADD_" ? undefined : area.warning?.(state),
};

const form = dialog("node-input", {
  stateOf: (values) => ({ values }),
  fields: [
    nameField,
    optionalArea,
    ...placementFields,
    { ...text("checkEvery", { icon: "heartbeat", check: parseCheckEvery }), initial: { checkEvery: "30s" } },
    text("temperatureLimitCelsius", { icon: "thermometer-half", check: parseTemperatureLimit }),
    classField,
  ],
});

RED.nodes.registerType("ui-ledbus-overview", {
  ...inPalette("light"),
  category: CATEGORY,
  icon: "ui-ledbus-overview.svg",
  inputs: 0,
  outputs: 0,
  defaults: { ...form.defaults, area: { ...form.defaults.area, required: false } },
  label() {
    return labelOf(this);
  },
  ...form.hooks,
});
