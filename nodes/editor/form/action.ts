/** What the dialogs of the action nodes share. */
import { parseDuration } from "../../../lib/core/values";
import { isFixed, SELECTORS } from "../../../lib/integrations/other-nodes";
import { applyFormat, type Format } from "../../../lib/integrations/products/formats";
import { wishOf } from "../../../lib/integrations/products/shapes";
import { parseColour } from "../../../lib/light/colour";
import { parseTarget } from "../../../lib/light/target";
import { layoutOf, namesWithin, positionsOf } from "../areas/layout";
import { suggestions } from "./buttons";
import { configField, configNode, keywordOf, pixelsOf, stateOnStrip, zonesOf } from "./config";
import { choice, flag, input, type InputRules, nameField } from "./controls";
import { type Dialog, dialog } from "./dialog";
import { type Field, type Rules, type State } from "./field";
import { lightFields, stateOnLight } from "./light";

/** A node that can be fixed to one effect or action gets the checkbox `dialogOnly` beneath that choice. */
function withDialogOnly(fields: readonly Field[]): Field[] {
  return fields.flatMap((field) => {
    if (!SELECTORS.includes(field.name)) return field;
    const when = ({ values }: State) => isFixed(values, field.name);
    return [
      field,
      { ...flag("dialogOnly", () => false, { when, kept: true }), initial: { dialogOnly: true } },
    ];
  });
}

/** For a node that works on one strip's hardware. */
export function actionDialog(
  fields: readonly Field[],
  {
    families,
    variant,
  }: { families?: readonly string[]; variant?: (state: State) => string | undefined } = {},
): Dialog {
  return dialog("node-input", {
    fields: [nameField, configField("strip", families), ...withDialogOnly(fields)],
    stateOf: (values) => stateOnStrip(values, configNode(values.strip)),
    variant,
  });
}

/** For a node that takes a strip or an area. */
export function lightDialog(
  fields: readonly Field[],
  { variant }: { variant?: (state: State) => string | undefined } = {},
): Dialog {
  return dialog("node-input", {
    fields: [nameField, ...lightFields, ...withDialogOnly(fields)],
    stateOf: stateOnLight,
    variant,
  });
}

/** Checks a single colour. Frames and commands are left to the runtime, which knows the pixels. */
export function checkColour(value: unknown, format: Format = "auto"): void {
  const colour = applyFormat(value, format, Infinity);
  if (typeof colour !== "object" && !wishOf(colour)) parseColour(colour);
}

/** A strip's zones, or the areas within an area. */
function targetNames(state: State): string[] {
  const zones = state.area ? namesWithin(layoutOf(state.area)) : zonesOf(state);
  return [...(zones?.values() ?? [])].map((zone) => zone.name);
}

/** For any field that names pixels. */
export const TARGET: InputRules = {
  icon: "crosshairs",
  helper: suggestions(
    "zoneList",
    (state) => ["all", ...targetNames(state)].map((value) => ({ value })),
    targetNames,
  ),
  check(value, state) {
    if (state.area) positionsOf(layoutOf(state.area), value);
    const zones = zonesOf(state);
    if (zones) parseTarget(value, pixelsOf(state), zones);
  },
};

export function targetField(rules: InputRules = {}): Field {
  return input("target", { ...TARGET, ...rules });
}

/** The `action` select, with a rule for the fields of some actions. If the message gives the action, all apply. */
export function actionField<Action extends string>(actions: readonly Action[]) {
  const of = ({ values }: State) => keywordOf(values, "action", actions);
  const among =
    (...some: readonly Action[]) =>
    (state: State) =>
      some.includes(of(state) ?? some[0]);
  return { field: choice("action", actions, { icon: "play" }), of, among };
}

export function timeField(name: string, rules: Rules = {}): Field {
  return input(name, { icon: "clock-o", check: (value) => parseDuration(value, name), ...rules });
}
