/** An area's `members`, as far as they can be read. */
import { fromJson, isBlank, isList, isRecord } from "../../../lib/core/values";
import { attempt, type Values } from "../form/field";
import { asText } from "../form/text";

export const KINDS = ["strip", "area"] as const;
export type Kind = (typeof KINDS)[number];

export interface Member {
  readonly kind: Kind;
  readonly id: string;
  readonly target?: unknown;
}

export const isArea = (node: Values) => node.type === "ledbus-area";

/** The entries as the flow has them, malformed ones too. */
export function entriesOf(area: Values): readonly unknown[] {
  const list = attempt(() => fromJson(area.members));
  return isList(list) ? list : [];
}

/** Undefined for a malformed entry. */
export function toMember(entry: unknown): Member | undefined {
  if (!isRecord(entry)) return undefined;
  const [kind, second] = KINDS.filter((each) => !isBlank(entry[each]));
  const id = entry[kind];
  return typeof id === "string" && !second ? { kind, id, target: entry.target } : undefined;
}

export function membersOf(area: Values): Member[] {
  return entriesOf(area).flatMap((entry) => toMember(entry) ?? []);
}

/** Undefined if the member was deleted, or a variable names it. */
export function nodeOf({ kind, id }: Member): ConfigNode | undefined {
  const node = RED.nodes.node(id);
  return node?.type === `ledbus-${kind}` ? (node as ConfigNode) : undefined;
}

/** What Node-RED's own lists call a config node. */
export function labelOf(node: Values): string {
  return asText(node.name) || RED.utils.getNodeLabel(node, asText(node.id));
}
