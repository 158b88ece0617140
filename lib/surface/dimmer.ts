/** What a `dim` message does to the pixels of one or more strips. */
import type { Outcome } from "../engine/receipts";
import { chromaticityOf } from "../light/chromaticity";
import { RAMP_MS, ramp, step, stepStart, stop } from "../light/dimmer-moves";
import { type Dimming, switched } from "../light/dimming";
import type { Pixels } from "../light/target";
import { changeEach } from "./outcome";
import type { StripSurface } from "./strip-surface";
import { highest, type Part, type Selection, somePixel, type Surface } from "./surface";

const NO_PIXELS: Pixels = [];

/** Whether a toggle switches on, and where an area's step starts, is decided once for all the pixels. */
export function dim(
  surface: Surface,
  selection: Selection,
  asked: Dimming,
  fadeMs: number,
): Promise<Outcome> {
  const nowMs = surface.clock.now();
  const isDark = (strip: StripSurface, pixel: number) =>
    strip.look.awaitsColour(pixel) && !strip.lane.light.coverAt(nowMs)[pixel];
  const isOn = (strip: StripSurface, pixel: number) => strip.look.dimmers[pixel].on && !isDark(strip, pixel);
  const dimming: Exclude<Dimming, { kind: "toggle" }> =
    asked.kind === "toggle" ? { kind: somePixel(selection, isOn) ? "off" : "on" } : asked;

  const from =
    dimming.kind === "step" && surface.kind === "area"
      ? highest(selection, (strip, pixel) =>
          isDark(strip, pixel) ? 0 : stepStart(strip.look, pixel, dimming, nowMs),
        )
      : undefined;
  const hasNoColour =
    selection.parts.some(({ strip }) => strip.look.onColour) &&
    !somePixel(selection, ({ look }, pixel) => !look.isBlack(pixel));
  // A slider must not fill in the black pixels of a picture, so it gives a colour only where nothing has one.
  const lightsDark = hasNoColour && brightens(dimming);
  const isRelative = dimming.kind === "step" || dimming.kind === "ramp";
  // Light that counts as off keeps the level that "on" will give it.
  const staysDark =
    hasNoColour &&
    isRelative &&
    !lightsDark &&
    !somePixel(selection, (strip, pixel) => !isDark(strip, pixel));

  return changeEach(selection, ({ strip, pixels }) => {
    const { look, lane } = strip;
    if (staysDark) return lane.changedIfAny({}, pixels);

    let colour = NO_PIXELS;
    if (look.onColour && (dimming.kind === "on" || lightsDark)) {
      colour = pixels.filter((pixel) => (lightsDark ? isDark(strip, pixel) : look.isBlack(pixel)));
      giveOnColour({ strip, pixels: colour }, nowMs, fadeMs);
    }

    let dimmer = pixels;
    switch (dimming.kind) {
      case "stop":
        return lane.changedIfAny(stop(look, pixels, nowMs), pixels);
      case "ramp":
        return lane.changed({ colour, dimmer }, ramp(look, pixels, dimming, nowMs, fadeMs || RAMP_MS));
      case "step":
        if (from !== undefined && dimming.step < 0) {
          // A step down must add no light, so pixels that are darker than where it ends stay as they are.
          const end = Math.max(0, from + dimming.step);
          dimmer = pixels.filter(
            (pixel) => look.isFadingOn(pixel, nowMs) || stepStart(look, pixel, dimming, nowMs) > end,
          );
        }
        step(look, dimmer, dimming, nowMs, fadeMs, from);
        break;
      case "level":
        look.dim(() => dimming.dimmer, pixels, nowMs, fadeMs);
        break;
      default:
        if (dimming.kind === "on") dimmer = look.exceptFadingOn(pixels, nowMs);
        look.dim((present) => switched(present, dimming.kind === "on"), dimmer, nowMs, fadeMs);
    }
    return lane.changedIfAny({ colour, dimmer }, pixels, fadeMs);
  });
}

function brightens(dimming: Dimming): boolean {
  if (dimming.kind === "step") return dimming.step > 0;
  return dimming.kind === "ramp" ? dimming.up : dimming.kind === "level";
}

/** Makes black pixels into pixels of the strip's `onColor` that are off, so that they rise from the dark like those. */
export function giveOnColour(
  { strip: { look, lane }, pixels }: Part,
  nowMs: number,
  fadeMs: number,
  onColour = look.onColour,
): void {
  if (!onColour) return;
  const tint = chromaticityOf(onColour);
  lane.light.temperatures.set(pixels, tint?.kelvin);
  const covered = lane.light.coverAt(nowMs);
  for (const pixel of pixels) {
    // Under a layer, or on the way to black, a jump of the dimmer would show.
    const shows = covered[pixel] || look.colours.isMoving(pixel, nowMs);
    if (!shows) look.holdOff(pixel, nowMs);
    look.setColour(pixel, onColour, tint, nowMs, shows ? fadeMs : 0);
    look.chosen?.delete(pixel);
  }
}
