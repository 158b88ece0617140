import type { Family } from "../../device/family";
import { NetworkBus } from "./bus";
import { PROTOCOLS } from "./protocols";

/** Pixel controllers and DMX gateways on an IP network, such as WLED. */
export const families: Family[] = PROTOCOLS.map((protocol) => ({
  protocol: protocol.description.protocol,
  commandNames: [],
  createBus: (settings, clock) => new NetworkBus(protocol, settings, clock),
}));
