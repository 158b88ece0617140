import { request, RequestFailed } from "../api";
import type { Field } from "../form/field";
import { t } from "../form/text";
import "./fields.css";

function explain(error: unknown): string {
  if (!(error instanceof RequestFailed) || error.status === 0) return t("identify.unreachable");
  if (error.forbidden) return t("identify.forbidden");
  return error.status === 404 ? t("identify.undeployed") : error.message;
}

/** Flashes the strip or the area as it is deployed. */
export const identifyField: Field = {
  name: "identify",
  blank: {},
  mount({ node, box }) {
    const route = node.type === "ledbus-area" ? "areas" : "strips";
    const result = $('<span class="ledbus-identified" role="status">');
    const identify = () =>
      request<{ simulated: boolean }>("POST", `${route}/${encodeURIComponent(node.id)}/identify`)
        .then(({ simulated }) => t(simulated ? "identify.simulated" : "identify.started"), explain)
        .then((text) => result.text(text));
    $('<button type="button" class="red-ui-button">')
      .append('<i class="fa fa-lightbulb-o"></i> ', $("<span>").text(t("identify.button")))
      .on("click", () => void identify())
      .add(result)
      .appendTo(box);
    return { read: () => ({}) };
  },
};
