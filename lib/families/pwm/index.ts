import type { Family } from "../../device/family";
import { PwmBus } from "./bus";
import { COMMANDS } from "./commands";
import { PWM } from "./description";
import type { PwmStrip } from "./strip";

/** PIC RGB drivers with firmware rgbv2-102, on a one-way serial bus. */
export const families: Family<PwmStrip["features"]>[] = [
  {
    protocol: PWM.protocol,
    commandNames: Object.keys(COMMANDS),
    createBus: (settings, clock) => new PwmBus(settings, clock),
  },
];
