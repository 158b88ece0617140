/** What a new node starts with, so that a first flow needs no config dialog. */
import { isBlank } from "../../../lib/core/values";
import { configNodesOf } from "./config";
import { asText, t } from "./text";

/** What the editor gives a new strip, where a flow that lacks the property means the released behaviour. */
export const NEW_STRIP = { onColor: "3000K", minLevel: "1" };

/** "Strip 1", or the first such name that no other has. */
function freeName(kind: "strip" | "area"): string {
  const taken = new Set(configNodesOf(kind).map(({ name }) => asText(name)));
  for (let number = 1; ; number++) {
    const name = t(`newName.${kind}`, { number });
    if (!taken.has(name)) return name;
  }
}

/** Statuses, messages and dashboards know an unnamed strip or area only by its id, so a new one opens with a name. */
export function nameIfNew(node: EditorNode, kind: "strip" | "area"): void {
  if (!RED.nodes.node(node.id) && isBlank(node.name)) node.name = freeName(kind);
}

/** A node from the palette gets the only strip there is. With nothing set up yet, it gets a simulated one. */
export function giveLight(this: EditorNode): void {
  // Node-RED also calls this for a pasted or imported node, which is in the flow by then.
  if (RED.nodes.node(this.id) || this.strip !== "" || configNodesOf("area").length > 0) return;
  const strips = configNodesOf("strip");
  const [only] = strips;
  if (strips.length === 1 && !only.d && (!only.z || only.z === this.z)) this.strip = only.id;
  if (strips.length === 0 && configNodesOf("interface").length === 0) this.strip = addSimulatedStrip();
}

function addSimulatedStrip(): string {
  const link = { id: RED.nodes.id(), type: "ledbus-interface" };
  const name = freeName("strip");
  const strip = { id: RED.nodes.id(), type: "ledbus-strip", name, interface: link.id, ...NEW_STRIP };
  const dirty = RED.nodes.dirty();
  RED.nodes.import([link, strip]);
  RED.history.push({ t: "add", nodes: [strip.id, link.id], dirty });
  RED.nodes.dirty(true);
  RED.notify(t("firstStrip", { name }), "success");
  return strip.id;
}
