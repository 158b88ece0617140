import type { Currents } from "./i2c/currents";
import type { Calibration } from "./iseled/calibration";
import type { Memories } from "./pwm/memories";

/** What only some hardware can do. A driver offers those that its strip has. */
export interface Features {
  readonly calibration?: Calibration;
  readonly currents?: Currents;
  readonly memories?: Memories;
}
