import type { Primaries, Primary } from "../../../light/primaries";
import type { Kept } from "./calibrator";
import { PWM_MAXIMA } from "./registers";

const known = new WeakMap<Kept, ReadonlyMap<number, Primaries>>();

/** Each measured pixel's primaries under the maxima that it has now. Light is linear in the maximum. */
export function primariesOf(kept: Kept): ReadonlyMap<number, Primaries> {
  const present = known.get(kept);
  if (present) return present;
  const all = new Map<number, Primaries>();
  for (const [pixel, { primaries, pwmMax }] of kept.measured) {
    const [red, green, blue] = primaries.map(({ x, y, luminance }, c): Primary => {
      const maximum = kept.applied.get(pixel)?.[PWM_MAXIMA[c]];
      return [x, y, pwmMax && maximum !== undefined ? (luminance * maximum) / pwmMax[c] : luminance];
    });
    // With a maximum of 0 a colour is missing, and no white can be solved.
    if (red[2] * green[2] * blue[2] > 0) all.set(pixel, { red, green, blue });
  }
  known.set(kept, all);
  return all;
}
