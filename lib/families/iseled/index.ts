import type { Family } from "../../device/family";
import { IseledBus } from "./bus";
import { COMMANDS } from "./commands";
import { ISELED } from "./description";
import type { IseledStrip } from "./strip";

/** ISELED chains, reached through a bridge microcontroller. */
export const families: Family<IseledStrip["features"]>[] = [
  {
    protocol: ISELED.protocol,
    commandNames: Object.keys(COMMANDS),
    createBus: (settings, clock) => new IseledBus(settings, clock),
  },
];
