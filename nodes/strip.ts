import type { Node, NodeAPI } from "node-red";
import { LedbusError, type Strip, type StripOptions } from "../lib";
import { serveStrips } from "./admin/routes";
import { type Definition, onClose, type StripNode } from "./runtime/config";
import { siteOf } from "./runtime/site";

/** One line when a kind of fault appears, and one when the last is gone. */
function logFaults(node: Node, strip: Strip): void {
  let known = new Set<string>();
  const log = () => {
    const present = new Map(strip.faults.toReversed().map((fault) => [fault.kind, fault.text]));
    for (const [kind, text] of present) if (!known.has(kind)) node.warn(text);
    if (present.size === 0 && known.size > 0) node.log("no faults");
    known = new Set(present.keys());
  };
  strip.on("faults", log);
  log();
}

export = (RED: NodeAPI) => {
  serveStrips(RED);
  RED.nodes.registerType("ledbus-strip", function (this: StripNode, definition: Definition & StripOptions) {
    RED.nodes.createNode(this, definition);
    const site = siteOf(RED);
    site.strips.add(this, definition, () => {
      const link = site.interfaces.find(definition.interface);
      if (link instanceof LedbusError) throw link;
      const strip = link.addStrip(definition);
      logFaults(this, strip);
      return strip;
    });
    onClose(this, async () => {
      if (!(this.held instanceof LedbusError)) await this.held.close();
    });
  });
};
