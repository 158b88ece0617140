/**
 * Export and import of areas. Node-RED follows ids only in properties that have a `type`, and has no hook for
 * either step. So for the length of each call an area gets such a property, a list of its members' ids.
 *
 * The list is never stored. It would go stale when `members` is edited by hand, and the runtime takes a list of one
 * id for that id, so that two areas naming each other would keep the whole flow from starting.
 */
import { fromJson, isList, isRecord } from "../../../lib/core/values";
import { configNodesOf } from "../form/config";
import { attempt, type Values } from "../form/field";
import { entriesOf, isArea, KINDS, membersOf, toMember } from "./members";

const IDS = "memberIds";
const TYPES = KINDS.map((kind) => `ledbus-${kind}`);
/** `_type` is what Node-RED parses from `type` when a node is registered. */
const ID_LIST = { value: undefined, type: `(${TYPES.join("|")})[]`, _type: { types: TYPES, array: true } };

const idsOf = (area: Values) => membersOf(area).map(({ id }) => id);

/** A plain assignment would throw on a locked tab, from which one may export all the same. */
function put(node: Values, property: string, value: unknown): void {
  Object.defineProperty(node, property, { value, configurable: true, enumerable: true, writable: true });
}

function withIdLists<T>(work: () => T): T {
  const defaults = RED.nodes.getType("ledbus-area")?.defaults ?? {};
  defaults[IDS] = ID_LIST;
  try {
    return work();
  } finally {
    delete defaults[IDS];
    for (const area of configNodesOf("area")) delete area[IDS];
  }
}

/** Gives the members of an imported area the ids that Node-RED has put in its list. */
function followCopies(area: ConfigNode): void {
  const ids = area[IDS];
  if (!isList(ids) || JSON.stringify(ids) === JSON.stringify(idsOf(area))) return;
  let next = 0;
  const members = entriesOf(area).map((entry) => {
    const member = toMember(entry);
    return member && isRecord(entry) ? { ...entry, [member.kind]: ids[next++] } : entry;
  });
  put(area, "members", typeof area.members === "string" ? JSON.stringify(members) : members);
  RED.events.emit("nodes:change", area);
}

export function carryMembers(): void {
  const { createExportableNodeSet: exportNodes, import: importNodes } = RED.nodes;

  RED.nodes.createExportableNodeSet = (...parameters) =>
    withIdLists(() => {
      for (const area of configNodesOf("area")) put(area, IDS, idsOf(area));
      const exported = exportNodes(...parameters);
      for (const area of exported.filter(isArea)) delete area[IDS];
      return exported;
    });

  RED.nodes.import = (given, ...parameters) => {
    const nodes = [attempt(() => fromJson(given))].flat();
    const isIncomingArea = (node: unknown): node is Values => isRecord(node) && isArea(node);
    // While the type is not installed, Node-RED keeps every property of an area, and would keep the list too.
    if (!nodes.some(isIncomingArea) || !RED.nodes.getType("ledbus-area"))
      return importNodes(given, ...parameters);
    return withIdLists(() => {
      const listed = nodes.map((node) => (isIncomingArea(node) ? { ...node, [IDS]: idsOf(node) } : node));
      const result = importNodes(listed, ...parameters);
      configNodesOf("area").forEach(followCopies);
      return result;
    });
  };
}
