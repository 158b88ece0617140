import type { Family } from "../../device/family";
import { IseledBus } from "./bus";
import { COMMANDS } from "./commands";
import type { IseledStrip } from "./strip";

/** ISELED chains, reached through a bridge microcontroller. */
export const iseled: Family<IseledStrip["features"]> = {
  protocol: "iseled",
  commandNames: Object.keys(COMMANDS),
  createBus: (settings, clock) => new IseledBus(settings, clock),
};
