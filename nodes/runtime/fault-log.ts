import type { Node } from "node-red";
import type { Fault } from "../../lib";

/** One line when a kind of fault appears, and one when the last is gone. */
export function faultLogger(node: Node): (faults: readonly Fault[]) => void {
  let known = new Set<string>();
  return (faults) => {
    const present = new Map(faults.toReversed().map((fault) => [fault.kind, fault.text]));
    for (const [kind, text] of present) if (!known.has(kind)) node.warn(text);
    if (present.size === 0 && known.size > 0) node.log("no faults");
    known = new Set(present.keys());
  };
}
