import { fromJson, isList, isRecord } from "../../../lib/core/values";
import { parseZones } from "../../../lib/light/target";
import { pixelsOf } from "../form/config";
import { attempt, type Field } from "../form/field";
import { asText, isVariable, t } from "../form/text";
import "./fields.css";

type Zone = Partial<Record<"name" | "target", unknown>>;

function addZone(row: JQuery, zone: Zone): void {
  for (const part of ["name", "target"] as const) {
    const value = zone[part];
    $('<input type="text" autocomplete="off" spellcheck="false">')
      .attr({ placeholder: t(`field.zones.${part}`), "aria-label": t(`field.zones.${part}`) })
      .val(isList(value) ? value.map(asText).join(",") : asText(value))
      .appendTo(row.addClass("ledbus-zone"));
  }
}

function readZones(list: JQuery): Zone[] {
  return [...list.find("li:not(.red-ui-editableList-item-deleting) .ledbus-zone")]
    .map((row) => [...row.querySelectorAll("input")].map((input) => input.value.trim()))
    .filter(([name, target]) => name !== "" || target !== "")
    .map(([name, target]) => ({ name, target }));
}

export const zonesField: Field = {
  name: "zones",
  layout: "wide",
  blank: { zones: [] },
  hint: ({ values }) => (isVariable(values.zones) ? t("setBy", { source: values.zones }) : undefined),
  check(value, state) {
    const variable =
      isList(value) && value.some((zone) => isRecord(zone) && Object.values(zone).some(isVariable));
    if (!variable) parseZones(value, pixelsOf(state));
  },
  mount({ node, box }) {
    const changed = () => void box.trigger("change");
    const list = $('<ol class="ledbus-zones">')
      .appendTo(box)
      .editableList<Zone>({
        addButton: t("field.zones.add"),
        removable: true,
        sortable: true,
        scrollOnAdd: false,
        addItem: (row, _, zone) => addZone(row, zone),
        removeItem: changed,
        sortItems: changed,
      });
    const saved = attempt(() => fromJson(node.zones));
    if (isList(saved)) list.editableList("addItems", saved.filter(isRecord));
    return { read: () => ({ zones: readZones(list) }) };
  },
};
