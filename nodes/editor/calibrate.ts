import { parseLuminance } from "../../lib/families/iseled/calibration/measurements";
import { parseWhite } from "../../lib/families/iseled/calibration/white";
import { actionDialog, actionField, targetField } from "./form/action";
import { suggestions } from "./form/buttons";
import { choice, input } from "./form/controls";
import { inPalette, labelOf } from "./form/palette";

const WHITES = ["D65", "D50", "2700K", "3000K", "4000K"];

const action = actionField(["apply", "white-point", "adc", "export", "clear"]);

const form = actionDialog(
  [
    action.field,
    input("payload", { icon: "table", types: ["json", "str"], when: action.among("apply", "white-point") }),
    targetField(),
    input("white", {
      icon: "circle-o",
      when: action.among("white-point"),
      helper: suggestions("whites", () => WHITES.map((value) => ({ value }))),
      check: parseWhite,
    }),
    input("luminance", {
      icon: "adjust",
      types: ["num"],
      when: action.among("white-point"),
      check: (value) => parseLuminance(value, "luminance"),
    }),
    choice("mode", ["offset", "offset-and-gain"], { icon: "sliders", when: action.among("adc") }),
    choice("format", ["json", "csv"], { icon: "file-text-o", when: action.among("export") }),
  ],
  { families: ["iseled"], variant: action.of },
);

RED.nodes.registerType("ledbus-calibrate", {
  ...inPalette("hardware"),
  icon: "ledbus-calibrate.svg",
  inputs: 1,
  outputs: 1,
  defaults: form.defaults,
  label() {
    return labelOf(this, "action", "target");
  },
  ...form.hooks,
});
