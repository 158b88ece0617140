import type { Family } from "../device/family";
import type { Features } from "./features";
import { i2c } from "./i2c";
import { iseled } from "./iseled";
import { pwm } from "./pwm";

/** Every family of hardware. The first is the default. */
export const FAMILIES: readonly Family<Features>[] = [iseled, pwm, i2c];
