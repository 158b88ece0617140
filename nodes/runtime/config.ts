/** Config nodes, and what they hold. */
import type { Node, NodeDef } from "node-red";
import { type Area, LedbusError, type LedInterface, type Strip } from "../../lib";

/** A config node holds what it made, or the reason why it could not. */
export interface ConfigNode<T> extends Node {
  held: T | LedbusError;
}

export type InterfaceNode = ConfigNode<LedInterface>;

export type AreaNode = ConfigNode<Area>;

export type StripNode = ConfigNode<Strip>;

/** A node's properties, as its flow gives them. */
export type Definition = NodeDef & Readonly<Record<string, unknown>>;

/** A config node inside a subflow runs once for each instance, with the editor's id as its alias. */
export function editorIdOf(node: Node & { _alias?: string }): string {
  return node._alias ?? node.id;
}

/** What a config node holds until the flows have started. */
export function starting(): LedbusError {
  return new LedbusError("CLOSED", "the flows are still starting");
}

export function missing(kind: "interface" | "strip" | "area"): LedbusError {
  return new LedbusError(
    "INVALID_CONFIG",
    `no ${kind} is chosen, or it was deleted or disabled: choose one in the edit dialog`,
  );
}

/** Runs `close` when Node-RED closes the node, which waits for it. `removed` is true if the node will not be back. */
export function onClose(node: Node, close: (removed: boolean) => Promise<void>): void {
  // Node-RED tells close handlers apart by their number of parameters.
  node.on("close", (removed: boolean, done: () => void) => void close(removed).then(done, done));
}
