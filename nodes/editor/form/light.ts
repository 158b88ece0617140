/** The choice between a strip and an area, for the nodes that take either. */
import { isBlank } from "../../../lib/core/values";
import { KINDS, membersOf, nodeOf } from "../areas/members";
import { configField, configNode, stateOnStrip } from "./config";
import type { Field, State, Values } from "./field";
import { isVariable, t } from "./text";

/** In an open dialog the radio buttons decide. In a flow, an area wins over a strip. */
export function stateOnLight(values: Values): State {
  const onArea = values.lightKind ? values.lightKind === "area" : !isBlank(values.area);
  return onArea
    ? { values, onArea, area: configNode(values.area) }
    : stateOnStrip(values, configNode(values.strip));
}

const kindField: Field = {
  name: "lightKind",
  icon: "lightbulb-o",
  blank: {},
  transient: true,
  mount({ node, box, idOf }) {
    const opened = isBlank(node.area) ? "strip" : "area";
    const buttons = KINDS.map((kind) =>
      $('<label class="ledbus-radio">').append(
        $('<input type="radio">')
          .attr({ name: idOf("lightKind"), value: kind })
          .prop("checked", kind === opened),
        $("<span>").text(t(`field.lightKind.option.${kind}`)),
      ),
    );
    box.attr({ role: "radiogroup", "aria-label": t("field.lightKind.label") }).append(buttons);
    return { read: () => ({ lightKind: box.find("input:checked").val() }) };
  },
};

/** Whether a strip or an area beneath this one is deleted or disabled. */
function lacksMembers(area: Values): boolean {
  const reached = new Set([area]);
  for (const each of reached) {
    for (const member of membersOf(each).filter(({ id }) => !isVariable(id))) {
      const node = nodeOf(member);
      if (!node || node.d) return true;
      reached.add(node);
    }
  }
  return false;
}

const area = configField("area");

export const lightFields: readonly Field[] = [
  kindField,
  { ...configField("strip"), when: ({ onArea }) => !onArea },
  {
    ...area,
    when: ({ onArea }) => Boolean(onArea),
    warning(state) {
      const general = area.warning?.(state);
      if (general || !state.area) return general;
      if (state.area.valid === false) return t("field.area.invalid");
      return lacksMembers(state.area) ? t("field.area.incomplete") : undefined;
    },
  },
];
