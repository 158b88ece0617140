/** The list of families. The edit dialogs import it, so it leads to their descriptions and not to their drivers. */
import type { Description } from "../device/description";
import { I2C } from "./i2c/description";
import { ISELED } from "./iseled/description";
import { ARTNET_FAMILY, DDP_FAMILY, SACN_FAMILY } from "./network/description";
import { PWM } from "./pwm/description";

/** By folder, which may hold several. The first is the default. */
export const BY_FOLDER = {
  iseled: [ISELED],
  pwm: [PWM],
  i2c: [I2C],
  network: [DDP_FAMILY, SACN_FAMILY, ARTNET_FAMILY],
};

/** Any of the descriptions, with its exact names and types. */
export type Described = (typeof BY_FOLDER)[keyof typeof BY_FOLDER][number];

export const DESCRIPTIONS: readonly Description[] = Object.values(BY_FOLDER).flat();
