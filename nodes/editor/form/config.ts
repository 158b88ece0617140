/** What a node learns from its config nodes. */
import { isBlank, parseChoice } from "../../../lib/core/values";
import { type Pixels, parseZones, span, type Zones } from "../../../lib/light/target";
import { pixelCountOf, PROTOCOLS } from "../family-fields/families";
import { attempt, type Field, fixed, type State, type Values } from "./field";
import { asText, isVariable, t } from "./text";

export function configNode(id: unknown): Values | undefined {
  return (typeof id === "string" && RED.nodes.node(id)) || undefined;
}

export function configNodesOf(kind: "interface" | "strip" | "area"): ConfigNode[] {
  const found: ConfigNode[] = [];
  RED.nodes.eachConfig((node) => void (node.type === `ledbus-${kind}` && found.push(node)));
  return found;
}

/** A fixed keyword as the runtime reads it. `fallback` is for a blank one. */
export function keywordOf<T extends string>(
  values: Values,
  name: string,
  choices: readonly T[],
  fallback?: T,
) {
  return isBlank(values[name])
    ? fallback
    : attempt(() => parseChoice(asText(fixed(values, name)), name, choices));
}

export function protocolOf(link: Values | undefined): string | undefined {
  return link && keywordOf(link, "protocol", PROTOCOLS, PROTOCOLS[0]);
}

export function stateOnStrip(values: Values, strip: Values | undefined): State {
  return { values, strip, protocol: protocolOf(configNode(strip?.interface)) };
}

/** The pixels that the strip has, or the most that it can have. */
export function pixelsOf(state: State): Pixels {
  return span(0, pixelCountOf(state) - 1);
}

/** Undefined if only the runtime can know them. */
export function zonesOf(state: State): Zones | undefined {
  return state.strip && attempt(() => parseZones(state.strip?.zones, pixelsOf(state)));
}

/** The value of "none" in Node-RED's lists of config nodes. */
const NONE = "_ADD_";
const ICONS = { interface: "plug", strip: "ellipsis-h", area: "th-large" };

/** The field that chooses a config node. Node-RED builds its list and its buttons from the template. */
export function configField(name: keyof typeof ICONS, families: readonly string[] = PROTOCOLS): Field {
  return {
    name,
    icon: ICONS[name],
    blank: { [name]: "" },
    configType: `ledbus-${name}`,
    warning({ values, protocol }) {
      const chosen = configNode(values[name]);
      if (!chosen) return isVariable(values[name]) ? undefined : t(`field.${name}.missing`);
      if (chosen.d) return t(`field.${name}.disabled`);
      if (name === "strip" && !configNode(chosen.interface) && !isVariable(chosen.interface))
        return t("field.strip.unconnected");
      if (protocol === undefined || families.includes(protocol)) return undefined;
      return t("field.strip.unsupported", {
        has: t(`family.${protocol}`),
        needs: t(`family.${families[0]}`),
      });
    },
    mount({ node, box, idOf }) {
      const select = $(`#${idOf(name)}`);
      select.parent().css("width", "100%").appendTo(box);
      // Node-RED lists only the variables that a subflow declares as config nodes.
      const saved = asText(node[name]);
      if (isVariable(saved) && select.val() === null)
        select.prepend($("<option>", { value: saved }).text(saved).data("env", {})).val(saved);
      return {
        read: () => ({ [name]: select.val() }),
        handOver(clear) {
          if (clear) select.val(NONE);
          // Node-RED would add the property to a flow that lacks it.
          if (select.val() === NONE && isBlank(node[name])) select.removeAttr("id");
        },
      };
    },
  };
}
