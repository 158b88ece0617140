import { fromJson, isList, isRecord } from "../../lib/core/values";
import { parseSteps } from "../../lib/families/i2c/currents";
import { actionDialog } from "./form/action";
import { input } from "./form/controls";
import { inPalette, labelOf } from "./form/palette";

function checkCurrents(input: unknown): void {
  const value = fromJson(input);
  const listed = typeof value === "string" && value.split(",").length > 2 ? value.split(",") : value;
  const currents = isList(listed) || isRecord(listed) ? Object.values(listed) : [listed];
  for (const current of currents) if (current !== null) parseSteps(current, "a current");
}

const form = actionDialog(
  [
    input("payload", {
      icon: "bolt",
      types: ["num", "json"],
      check: checkCurrents,
    }),
  ],
  { families: ["i2c"] },
);

RED.nodes.registerType("ledbus-i2c-current", {
  ...inPalette("hardware"),
  icon: "ledbus-i2c-current.svg",
  inputs: 1,
  outputs: 1,
  defaults: form.defaults,
  label() {
    return labelOf(this, "payload");
  },
  ...form.hooks,
});
