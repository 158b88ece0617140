import { parseFade, toBoolean } from "../../../lib/core/values";
import { lightDialog } from "../../../nodes/editor/form/action";
import { flag, text } from "../../../nodes/editor/form/controls";
import type { State } from "../../../nodes/editor/form/field";
import { stateOnLight } from "../../../nodes/editor/form/light";
import { inPalette, labelOf } from "../../../nodes/editor/form/palette";
import { CARD_PARTS } from "../protocol";
import { CATEGORY, classField, placementFields } from "./placement";

const hasScenes = ({ values }: State) => toBoolean(values.scenes) !== false;

const form = lightDialog([
  ...placementFields,
  ...CARD_PARTS.map((part) =>
    flag(part, () => true, part === "editScenes" ? { when: hasScenes, kept: true } : {}),
  ),
  text("fade", { icon: "clock-o", check: parseFade }),
  classField,
]);

RED.nodes.registerType("ui-ledbus-light", {
  ...inPalette("light"),
  category: CATEGORY,
  icon: "ui-ledbus-light.svg",
  inputs: 0,
  outputs: 0,
  defaults: form.defaults,
  label() {
    const { area, strip } = stateOnLight(this);
    return labelOf({ name: this.name, light: this.label || (area ?? strip)?.name }, "light");
  },
  ...form.hooks,
});
