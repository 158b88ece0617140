import { FORMATS } from "../../lib/integrations/products/formats";
import { checkColour, lightDialog, targetField, timeField } from "./form/action";
import { colourPicker } from "./form/buttons";
import { keywordOf } from "./form/config";
import { choice, input } from "./form/controls";
import { inPalette, labelOf } from "./form/palette";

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
  ...inPalette("light"),
  icon: "ledbus-set-rgb.svg",
  inputs: 1,
  outputs: 1,
  defaults: form.defaults,
  label() {
    return labelOf(this, "payload", "target");
  },
  ...form.hooks,
});
