import { FORMATS } from "../../lib/integrations/products/formats";
import { checkColour, COLOUR, labelOf, labelStyle, lightDialog, targetField, timeField } from "./form/action";
import { colourPicker } from "./form/buttons";
import { keywordOf } from "./form/config";
import { choice, input } from "./form/controls";

const form = lightDialog([
  input("payload", {
    icon: "paint-brush",
    types: ["str", "json"],
    helper: colourPicker,
    check: (value, { values }) => checkColour(value, keywordOf(values, "format", FORMATS)),
  }),
  choice("format", FORMATS, { icon: "code", fallback: "auto" }),
  targetField(),
  timeField("fade"),
]);

RED.nodes.registerType("ledbus-set-rgb", {
  category: "ledbus",
  color: COLOUR,
  icon: "ledbus-set-rgb.svg",
  paletteLabel: "set-rgb",
  inputs: 1,
  outputs: 1,
  defaults: form.defaults,
  label() {
    return labelOf(this, "set-rgb", "payload", "target");
  },
  labelStyle,
  oneditprepare: form.prepare,
  oneditsave: form.save,
  oneditcancel: form.close,
  oneditdelete: form.close,
});
