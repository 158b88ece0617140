/** All that is deployed, working or not, for the sidebar. */
import { LedbusError, type Lighting } from "../../lib";
import { type ConfigNode, editorIdOf, type InterfaceNode } from "../runtime/config";
import type { Site } from "../runtime/site";
import type { Entry, LightEntry, Lights, LinkEntry } from "./answers";
import { type Pictures, viewLight } from "./light-view";

/** `unfolded` are the ids of those that the sidebar shows in detail. */
export function lightsOf(site: Site, unfolded: ReadonlySet<string>): Lights {
  const pictures: Pictures = new Map();
  const lightEntry = (node: ConfigNode<Lighting>): LightEntry => {
    const { held } = node;
    const works = !(held instanceof LedbusError);
    return { ...entryOf(node), ...(works && { light: viewLight(held, unfolded.has(node.id), pictures) }) };
  };
  const interfaceOf = ({ id }: ConfigNode<Lighting>) =>
    site.interfaces.node(site.strips.definition(id)?.interface);
  return {
    nowMs: performance.now(),
    interfaces: site.interfaces.nodes.map(linkEntry),
    strips: site.strips.nodes.map((node) => ({ ...lightEntry(node), interface: interfaceOf(node)?.id })),
    areas: site.areas.nodes.map((node) => ({ ...lightEntry(node), members: site.areas.memberIds(node.id) })),
  };
}

function entryOf(node: ConfigNode<unknown>): Entry {
  const { id, name = "", held } = node;
  return {
    id,
    editorId: editorIdOf(node),
    name,
    ...(held instanceof LedbusError && { error: held.message }),
  };
}

function linkEntry(node: InterfaceNode): LinkEntry {
  const { held } = node;
  if (held instanceof LedbusError) return entryOf(node);
  const { simulated, busyMs, status } = held;
  const { state, error, queued } = status;
  return { ...entryOf(node), error: error?.message, link: { simulated, state, queued, busyMs } };
}
