import { isBlank, refuse } from "../../lib/core/values";
import { get } from "./api";
import { actionField, lightDialog, TARGET, targetField, timeField } from "./form/action";
import { suggestions } from "./form/buttons";
import { input } from "./form/controls";
import type { Field, State } from "./form/field";
import { stateOnLight } from "./form/light";
import { inPalette, labelOf } from "./form/palette";
import { asText, t } from "./form/text";

const LONGEST_NAME = 64;

const action = actionField(["recall", "save", "delete", "list"]);

function checkName(value: unknown): void {
  if (typeof value === "object" || asText(value).trim().length > LONGEST_NAME)
    throw refuse("the name", t("field.payload.expected"), value);
}

const lightOf = ({ area, strip }: State) => (area ?? strip)?.id;

/** Those of the strip or area as it is deployed. In a subflow, those of every instance. */
async function listScenes(state: State) {
  const lights = (await get("scenes")).filter(({ editorId }) => editorId === lightOf(state));
  return [...new Set(lights.flatMap(({ scenes }) => scenes))].map((value) => ({ value }));
}

/** Older flows have no `targetType`, and may carry a `target` that was meant for another node. */
const readsTarget = ({ values, onArea }: State) => Boolean(onArea) || values.targetType !== undefined;

const target: Field = {
  ...targetField({
    when: action.among("recall", "save"),
    // Clearing it would add `targetType`.
    kept: true,
    optIn: (node) => node.targetType === undefined,
    check: (value, state) => readsTarget(state) && TARGET.check?.(value, state),
    placeholder: (state) => (readsTarget(state) ? undefined : t("field.target.whole")),
    hint: (state) => (readsTarget(state) ? undefined : t("field.target.unread")),
  }),
  warning: (state) =>
    readsTarget(state) || isBlank(state.values.target) ? undefined : t("field.target.stray"),
};

const form = lightDialog(
  [
    action.field,
    input("payload", {
      icon: "picture-o",
      when: action.among("recall", "save", "delete"),
      check: checkName,
      helper: suggestions("sceneList", listScenes, lightOf),
    }),
    target,
    timeField("fade", { when: action.among("recall") }),
  ],
  { variant: action.of },
);

RED.nodes.registerType("ledbus-scene", {
  ...inPalette("light"),
  icon: "ledbus-scene.svg",
  inputs: 1,
  outputs: 1,
  defaults: form.defaults,
  label() {
    const details = readsTarget(stateOnLight(this)) ? ["target"] : [];
    return labelOf(this, "action", "payload", ...details);
  },
  ...form.hooks,
});
