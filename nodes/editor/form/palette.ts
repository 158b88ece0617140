/** How a node looks in the palette and in a flow. Its name in both is `paletteLabel` in its catalogue. */
import { fixed, type Values } from "./field";
import { giveLight } from "./newcomers";
import { asText, t } from "./text";

const GROUPS = {
  /** For any light. */
  light: { category: "ledbus", color: "#b9a0e4", onadd: giveLight },
  /** For the devices themselves, which most flows never need. */
  hardware: { category: "ledbus hardware", color: "#b4b9d2" },
};

const LONGEST_DETAIL = 24;

/** To spread into a node's definition. */
export function inPalette(group: keyof typeof GROUPS) {
  return {
    ...GROUPS[group],
    paletteLabel: t("paletteLabel"),
    labelStyle(this: EditorNode): string {
      return this.name ? "node_label_italic" : "";
    },
  };
}

/** The node's name, or else its kind and those of these inputs that are fixed. */
export function labelOf(node: Values, ...inputs: readonly string[]): string {
  const kind = t("paletteLabel");
  const details = inputs
    .map((name) => asText(fixed(node, name)))
    .filter((detail) => detail !== "" && detail.length <= LONGEST_DETAIL);
  return asText(node.name) || (details.length > 0 ? `${kind}: ${details.join(", ")}` : kind);
}
