import type { Family } from "../../device/family";
import { PwmBus } from "./bus";
import { COMMANDS } from "./commands";
import type { PwmStrip } from "./strip";

/** PIC RGB drivers with firmware rgbv2-102, on a one-way serial bus. */
export const pwm: Family<PwmStrip["features"]> = {
  protocol: "pwm",
  commandNames: Object.keys(COMMANDS),
  createBus: (settings, clock) => new PwmBus(settings, clock),
};
