import type { NodeAPI } from "node-red";
import { liesWithin, select } from "../../lib/surface/surface";
import { storageWarning } from "./folder";
import { Follower } from "./follower";
import { type Host, HOST_EVENT } from "./host-contract";
import type { Site } from "./site";
import { switchLight } from "./switch-light";

/** Answers the other packages' nodes with this site, in place of any earlier one. */
export function offerHost(RED: NodeAPI, site: Site): void {
  const host: Host = {
    get areas() {
      return site.areas.nodes;
    },
    get strips() {
      return site.strips.nodes;
    },
    get deploying() {
      return site.deploying;
    },
    storageWarning: storageWarning(RED, site.folder),
    settled: () => (site.deploying ? site.settled() : Promise.resolve()),
    follow: (node, options) => new Follower(RED, node, options),
    switchLight,
    liesWithin: (inner, outer) => liesWithin(select(inner.surface, "all"), select(outer.surface, "all")),
  };
  RED.events.removeAllListeners(HOST_EVENT).on(HOST_EVENT, (take: (host: Host) => void) => take(host));
}
