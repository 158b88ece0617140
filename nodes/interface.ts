import type { NodeAPI } from "node-red";
import { type InterfaceOptions, LedbusError, LedInterface } from "../lib";
import { serveInterfaces } from "./admin/routes";
import { type Definition, type InterfaceNode, onClose } from "./runtime/config";
import { offerHost } from "./runtime/host";
import { openSite, type Site } from "./runtime/site";

/** One line for each change of state, however often a reconnect is tried. */
function logChanges(node: InterfaceNode, link: LedInterface, site: Site): void {
  let first = true;
  link.on("status", () => {
    const { state, error } = link.status;
    if (state === "online" && !link.simulated) node.log(`connected to ${link.label}`);
    // A link that fails from the start is likely misconfigured, so each tab that uses it gets an error to catch.
    const onePerTab = new Map(site.usersOf(link).map((user) => [user.z, user]));
    if (error && first && onePerTab.size > 0) onePerTab.forEach((user) => user.error(error, {}));
    else if (error) node.warn(`offline: ${error.message}`);
    first = false;
  });
}

export = (RED: NodeAPI) => {
  const site = openSite(RED);
  serveInterfaces(RED);
  offerHost(RED, site);
  RED.nodes.registerType(
    "ledbus-interface",
    function (this: InterfaceNode, definition: Definition & InterfaceOptions) {
      RED.nodes.createNode(this, definition);
      site.interfaces.add(this, definition, () => {
        const link = new LedInterface({ ...definition, directory: site.folder });
        logChanges(this, link, site);
        return link;
      });
      onClose(this, async (removed) => {
        // Strips that the same deploy closes go first, as each knows whether it will be back.
        await Promise.resolve();
        if (!(this.held instanceof LedbusError)) await this.held.close({ keep: !removed });
      });
    },
  );
};
