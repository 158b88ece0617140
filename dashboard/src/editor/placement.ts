/** The fields that place a widget on a Dashboard page. */
import { configNode } from "../../../nodes/editor/form/config";
import { text } from "../../../nodes/editor/form/controls";
import type { Field } from "../../../nodes/editor/form/field";
import { asText, isVariable, t } from "../../../nodes/editor/form/text";

declare global {
  interface JQuery {
    /** Dashboard's size picker. Each option selects an input. */
    elementSizer?(options: { width: string; height: string; group: string }): this;
  }
}

/** The palette's section of Dashboard's own widgets. */
export const CATEGORY = "dashboard 2";

const groupField: Field = {
  name: "group",
  icon: "table",
  blank: { group: "" },
  configType: "ui-group",
  warning({ values: { group } }) {
    if (!RED.nodes.getType("ui-group")) return t("field.group.noDashboard");
    return configNode(group) || isVariable(group) ? undefined : t("field.group.missing");
  },
  mount({ box, idOf }) {
    const select = $(`#${idOf("group")}`);
    select.parent(":not(.ledbus-form)").css("width", "100%").appendTo(box);
    // Node-RED saves it by itself, so it keeps its id.
    return { read: () => ({ group: select.val() }), handOver: () => {} };
  },
};

/** `order` is set in Dashboard's sidebar. */
const sizeField: Field = {
  name: "size",
  icon: "object-group",
  blank: { width: 0, height: 0, order: 0 },
  mount({ node, box, idOf }) {
    const [width, height] = ["width", "height"].map((name) =>
      $('<input type="hidden">')
        .attr("id", idOf(name))
        .val(asText(node[name] ?? 0))
        .appendTo(box),
    );
    $('<button type="button" class="red-ui-button">')
      .attr("id", idOf("size"))
      .appendTo(box)
      .elementSizer?.({
        width: `#${idOf("width")}`,
        height: `#${idOf("height")}`,
        group: `#${idOf("group")}`,
      });
    return { read: () => ({ width: width.val(), height: height.val() }) };
  },
};

export const placementFields = [groupField, sizeField, text("label", { icon: "i-cursor" })];
export const classField = text("className", { icon: "code" });
