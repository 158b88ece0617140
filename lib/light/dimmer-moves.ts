/** Dimmer changes that depend on what a pixel shows at the moment: steps, ramps and stop. */
import { mapRgb } from "./colour";
import { convert, type Curve, type Dimmer, FULL, levelled, type Ramp, type Step, switched } from "./dimming";
import type { Look } from "./look";
import type { Pixels } from "./target";

/** How long a ramp takes over the whole range, unless the message has a `fade`. */
export const RAMP_MS = 5000;
/** A step whose fade has longer to go is a slow change, which a step the other way takes over from where it is. */
const QUICK_STEP_MS = 2000;

/** The level of a pixel's brightest channel at this time, on this curve. */
export function shownLevel({ levels, dimmers }: Look, pixel: number, curve: Curve, nowMs: number): number {
  const top = Math.max(
    levels.valueAt(pixel, 0, nowMs),
    levels.valueAt(pixel, 1, nowMs),
    levels.valueAt(pixel, 2, nowMs),
  );
  return convert(top, dimmers[pixel].curve, curve);
}

/** The level that a step counts from: the one that shows, except that steps in a row add up. */
export function stepStart(look: Look, pixel: number, { step, curve }: Step, nowMs: number): number {
  const dimmer = look.dimmers[pixel];
  const { levels } = dimmer;
  const target = dimmer.on ? convert(Math.max(levels[0], levels[1], levels[2]), dimmer.curve, curve) : 0;
  const remainingMs = look.levels.remainingMs(pixel, nowMs);
  if (remainingMs === 0 || (dimmer.stepped && remainingMs <= QUICK_STEP_MS)) return target;
  const shown = shownLevel(look, pixel, curve, nowMs);
  return dimmer.stepped && (target - shown) * step >= 0 ? target : shown;
}

/** With `from`, all the pixels step from that level, but a step down brightens none. */
export function step(
  look: Look,
  pixels: Pixels,
  move: Step,
  nowMs: number,
  fadeMs: number,
  from?: number,
): void {
  const { levels, dimmers, minLevel } = look;
  const remainingMs = levels.movingUntilMs - nowMs;
  // Unless a step must count from what shows, pixels that share a dimmer also share their start.
  const startsAlike = (dimmer: Dimmer) =>
    remainingMs <= 0 || (dimmer.stepped === true && remainingMs <= QUICK_STEP_MS);
  let present: Dimmer | undefined;
  let isShared = false;
  let start = NaN;
  let next = FULL;
  for (const pixel of pixels) {
    const dimmer = dimmers[pixel];
    if (dimmer !== present || !isShared) {
      const own = stepStart(look, pixel, move, nowMs);
      if (dimmer !== present || own !== start) next = afterStep(dimmer, own, move, minLevel, from);
      present = dimmer;
      start = own;
      isShared = startsAlike(dimmer);
    }
    look.setDimmer(pixel, next, nowMs, fadeMs);
  }
}

function afterStep(
  present: Dimmer,
  start: number,
  { step, curve }: Step,
  minLevel: number,
  from = start,
): Dimmer {
  // Rounded, so that ten steps of 10 end on 0 and not just above it.
  const level = Math.min(1, Math.round((from + step) * 1e6) / 1e6);
  const floored = Math.max(level, step > 0 ? minLevel : Math.min(from, minLevel));
  // Light may be below the lowest level, or early in a rise while the rest of its area is bright.
  const next = step < 0 ? Math.min(start, floored) : floored;
  const after = next > 0 ? levelled(present, next, curve) : switched(present, false);
  return { on: next > 0, levels: after.levels, curve: after.curve, stepped: true };
}

/** Every pixel moves at the same pace, from where it is. Returns how long the last one takes. */
export function ramp(
  look: Look,
  pixels: Pixels,
  { up, curve }: Ramp,
  nowMs: number,
  rangeMs: number,
): number {
  const { minLevel } = look;
  let longestMs = 0;
  let last: { present: Dimmer; end: number; next: Dimmer } | undefined;
  for (const pixel of pixels) {
    const present = look.dimmers[pixel];
    let start = shownLevel(look, pixel, curve, nowMs);
    if (up && start < minLevel) look.setDimmer(pixel, levelled(present, (start = minLevel), curve), nowMs, 0);
    const end = up ? 1 : Math.min(start, minLevel);
    if (present !== last?.present || end !== last.end) {
      const kept = switched(present, false);
      const levels = mapRgb(kept.levels, (level) => convert(level, kept.curve, curve));
      last = { present, end, next: end > 0 ? levelled(present, end, curve) : { on: false, levels, curve } };
    }
    const fadeMs = Math.abs(end - start) * rangeMs;
    look.setDimmer(pixel, last.next, nowMs, fadeMs);
    longestMs = Math.max(longestMs, fadeMs);
  }
  return longestMs;
}

/** Holds the fades of these pixels where they are, and tells which had one. */
export function stop(look: Look, pixels: Pixels, nowMs: number): { colour: Pixels; dimmer: Pixels } {
  const colour = pixels.filter(
    (pixel) => look.colours.isMoving(pixel, nowMs) || look.tints?.packed.isMoving(pixel, nowMs),
  );
  for (const pixel of colour) {
    const rgb = look.colours.valuesAt(pixel, nowMs).map(Math.round);
    look.setColour(pixel, rgb, look.tints?.at(pixel, nowMs), nowMs, 0);
  }
  const dimmer = pixels.filter((pixel) => look.levels.isMoving(pixel, nowMs));
  for (const pixel of dimmer) {
    const present = look.dimmers[pixel];
    const levels = look.levels.valuesAt(pixel, nowMs);
    const held =
      Math.max(...levels) > 0 ? { on: true, levels, curve: present.curve } : switched(present, false);
    look.setDimmer(pixel, held, nowMs, 0);
  }
  return { colour, dimmer };
}
