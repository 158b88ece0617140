import { refuse } from "../../lib/core/values";
import { actionDialog, actionField, COLOUR, labelOf, labelStyle, timeField } from "./form/action";
import { input } from "./form/controls";
import { asText, t } from "./form/text";

const LONGEST_NAME = 64;

const action = actionField(["recall", "save", "delete", "list"]);

function checkName(value: unknown): void {
  if (typeof value === "object" || asText(value).trim().length > LONGEST_NAME)
    throw refuse("the name", t("field.payload.expected"), value);
}

const form = actionDialog(
  [
    action.field,
    input("payload", { icon: "picture-o", when: action.among("recall", "save", "delete"), check: checkName }),
    timeField("fade", { when: action.among("recall") }),
  ],
  { variant: action.of },
);

RED.nodes.registerType("ledbus-scene", {
  category: "ledbus",
  color: COLOUR,
  icon: "ledbus-scene.svg",
  paletteLabel: "scene",
  inputs: 1,
  outputs: 1,
  defaults: form.defaults,
  label() {
    return labelOf(this, "scene", "action", "payload");
  },
  labelStyle,
  oneditprepare: form.prepare,
  oneditsave: form.save,
  oneditcancel: form.close,
  oneditdelete: form.close,
});
