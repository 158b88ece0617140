import type { Family } from "../../device/family";
import { I2cBus } from "./bus";
import { COMMANDS } from "./commands";
import { I2C } from "./description";
import type { I2cStrip } from "./strip";

/** KTD2026 and KTD2027 current drivers on a Linux I2C bus. */
export const families: Family<I2cStrip["features"]>[] = [
  {
    protocol: I2C.protocol,
    commandNames: Object.keys(COMMANDS),
    createBus: (settings, clock) => new I2cBus(settings, clock),
  },
];
