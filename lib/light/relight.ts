import { mapRgb } from "./colour";
import { convert, type Dimmer, gainOf } from "./dimming";
import type { Light } from "./light";
import type { Tint } from "./tints";

const CHANNELS = [0, 1, 2];

/**
 * Fades a pixel's colour and dimmer together. Their product would show an old colour on the way up from dark,
 * and flash when one rises as the other falls. So from or to the dark, one of them jumps unseen.
 */
export function relight(
  light: Light,
  pixel: number,
  { rgb, tint, dimmer }: { rgb?: Uint8Array; tint?: Tint; dimmer?: Dimmer },
  nowMs: number,
  fadeMs: number,
): void {
  const { look, settings } = light;
  let colourMs = fadeMs;
  let dimmerMs = fadeMs;
  // Under a layer, the dimmer's jump would show.
  if (rgb && fadeMs > 0 && !light.coverAt(nowMs)[pixel]) {
    const { curve } = look.dimmers[pixel];
    const colour = CHANNELS.map((c) => look.colours.valueAt(pixel, c, nowMs));
    const gain = CHANNELS.map((c) => convert(look.levels.valueAt(pixel, c, nowMs), curve, "linear"));
    const nextGain = dimmer && gainOf(dimmer);
    if (gain.every(isZero)) {
      colourMs = 0;
    } else if (colour.every(isZero)) {
      dimmerMs = 0;
    } else if (rgb.every(isZero) && nextGain?.every((next, c) => next > gain[c])) {
      const sameLight = mapRgb(nextGain, (next, c) => (gain[c] / next) ** (1 / settings.gamma));
      look.scaleColour(pixel, sameLight, nowMs);
      dimmerMs = 0;
    }
  }
  if (rgb) look.paint({ pixels: [pixel], rgb, tintAt: tint && (() => tint) }, nowMs, colourMs);
  if (dimmer) look.setDimmer(pixel, dimmer, nowMs, dimmerMs);
}

function isZero(value: number): boolean {
  return value === 0;
}
