import type { NodeAPI } from "node-red";
import { LedbusError, type StripOptions } from "../lib";
import { serveStrips } from "./admin/routes";
import { type Definition, onClose, type StripNode } from "./runtime/config";
import { faultLogger } from "./runtime/fault-log";
import { siteOf } from "./runtime/site";

export = (RED: NodeAPI) => {
  serveStrips(RED);
  RED.nodes.registerType("ledbus-strip", function (this: StripNode, definition: Definition & StripOptions) {
    RED.nodes.createNode(this, definition);
    const site = siteOf(RED);
    site.strips.add(this, definition, () => {
      const link = site.interfaces.find(definition.interface);
      if (link instanceof LedbusError) throw link;
      const strip = link.addStrip(definition);
      const log = faultLogger(this);
      strip.on("faults", () => log(strip.faults));
      log(strip.faults);
      return strip;
    });
    onClose(this, async (removed) => {
      if (!(this.held instanceof LedbusError)) await this.held.close({ keep: !removed });
    });
  });
};
