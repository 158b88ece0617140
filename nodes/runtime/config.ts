/** How nodes find the interface and the strip that their config nodes hold. */
import type { Node, NodeAPI } from "node-red";
import { type LedInterface, LedbusError, type Strip } from "../../lib";
import { toLedbusError } from "../../lib/core/errors";

/** A config node holds what it made, or the reason why it could not. */
export interface ConfigNode<T> extends Node {
  held: T | LedbusError;
}

export interface InterfaceNode extends ConfigNode<LedInterface> {
  /** The nodes that use any of its strips. */
  clients: Set<Node>;
}

export interface StripNode extends ConfigNode<Strip> {
  interfaceNode?: InterfaceNode;
}

export function findConfigNode<N extends Node>(
  RED: NodeAPI,
  id: unknown,
  kind: "interface" | "strip",
): N | undefined {
  const node = typeof id === "string" ? RED.nodes.getNode(id) : undefined;
  return node?.type === `ledbus-${kind}` ? (node as N) : undefined;
}

export function missing(kind: "interface" | "strip"): LedbusError {
  return new LedbusError(
    "INVALID_CONFIG",
    `no ${kind} is chosen, or it was deleted or disabled: choose one in the edit dialog`,
  );
}

/** Fills a config node, and closes what it holds with it. A constructor that threw would leave its users no reason to show. */
export function hold<T extends { close(): Promise<void> }>(
  node: ConfigNode<T>,
  make: () => T,
): T | undefined {
  try {
    const held = (node.held = make());
    node.on("close", (done: () => void) => void held.close().then(done, done));
    return held;
  } catch (cause) {
    node.held = toLedbusError(cause, "INVALID_CONFIG");
    node.error(node.held.message);
    return undefined;
  }
}

/** The strip that a node uses, or the reason why it has none. */
export function useStrip(RED: NodeAPI, node: Node, id: unknown): Strip | LedbusError {
  const stripNode = findConfigNode<StripNode>(RED, id, "strip");
  const clients = stripNode?.interfaceNode?.clients;
  clients?.add(node);
  node.on("close", () => void clients?.delete(node));
  return stripNode?.held ?? missing("strip");
}
