/**
 * Counts an area among the `users` of its members, which Node-RED does only for a property that holds one id.
 * Without this a strip that only areas use would be listed as unused.
 */
import { isList, isRecord } from "../../../lib/core/values";
import { configNodesOf } from "../form/config";
import { isArea, membersOf, nodeOf } from "./members";

const CONFIG_TYPES = ["ledbus-interface", "ledbus-strip", "ledbus-area"];

const usersOf = ({ users }: EditorNode) => (isList(users) ? (users.filter(isRecord) as EditorNode[]) : []);

/** Sets all lists afresh, so that it does not matter what changed, or how. Returns the nodes whose list was wrong. */
function recount(): ConfigNode[] {
  const areas = configNodesOf("area");
  const holders = new Map([...configNodesOf("strip"), ...areas].map((node) => [node, new Set<EditorNode>()]));
  for (const area of areas)
    for (const node of membersOf(area).map(nodeOf)) if (node && node !== area) holders.get(node)?.add(area);

  return [...holders].flatMap(([node, wanted]) => {
    const listed = node.users.filter(isArea);
    if (listed.length === wanted.size && listed.every((area) => wanted.has(area))) return [];
    node.users = [...node.users.filter((user) => !isArea(user)), ...wanted];
    return node;
  });
}

/** Whether a target is valid depends on every area and strip beneath it. */
function validateAbove(changed: Iterable<EditorNode>): void {
  const reached = new Set(changed);
  for (const node of reached) for (const user of usersOf(node)) reached.add(user);
  const areas = [...reached].filter((node) => isArea(node) && RED.nodes.node(node.id));
  // Areas first: a node is invalid while its area is.
  for (const node of new Set([...areas, ...areas.flatMap(usersOf)])) RED.editor.validateNode(node);
  if (areas.length > 0) RED.view.redraw();
}

export function countAreasAsUsers(): void {
  const changed = new Set<EditorNode>();

  const settle = () => {
    const recounted = recount();
    // For the user counts in the sidebars. `changed` is not empty yet, so these events start no second round.
    for (const node of recounted) RED.events.emit("nodes:change", node);
    const all = [...changed];
    changed.clear();
    validateAbove(all);
    if (all.some(isArea) || recounted.length > 0) RED.sidebar.config.refresh();
  };
  const note = (node: EditorNode) => {
    if (!CONFIG_TYPES.includes(node.type)) return;
    // An import or an undo gives many events, and is complete only after the last.
    if (changed.size === 0) queueMicrotask(settle);
    changed.add(node);
  };
  for (const event of ["nodes:add", "nodes:change", "nodes:remove", "editor:save"])
    RED.events.on(event, note);
}

/**
 * When a config node of one tab is saved, Node-RED drops each user in which it cannot find the node's id, and marks
 * both as changed. So areas step out of the list until "editor:save" brings them back.
 */
export function hideAreasFromSave(node: EditorNode): void {
  if (usersOf(node).some(isArea)) node.users = usersOf(node).filter((user) => !isArea(user));
}
