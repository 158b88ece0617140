import type { Family } from "../device/family";
import type { BY_FOLDER } from "./descriptions";
import type { Features } from "./features";
import { families as i2c } from "./i2c";
import { families as iseled } from "./iseled";
import { families as network } from "./network";
import { families as pwm } from "./pwm";

const DRIVERS: Record<keyof typeof BY_FOLDER, readonly Family<Features>[]> = { iseled, pwm, i2c, network };

/** Every family of hardware. The first is the default. */
export const FAMILIES = Object.values(DRIVERS).flat();
