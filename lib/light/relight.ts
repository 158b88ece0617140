import { convert, type Dimmer, gainOf } from "./dimming";
import type { Light } from "./light";

const CHANNELS = [0, 1, 2];

/**
 * Fades a pixel's colour and dimmer together. Their product would show an old colour on the way up from dark,
 * and flash when one rises as the other falls. So from or to the dark, one of them jumps unseen.
 */
export function relight(
  light: Light,
  pixel: number,
  { rgb, dimmer }: { rgb?: Uint8Array; dimmer?: Dimmer },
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
      const sameLight = colour.map((value, c) => value * (gain[c] / nextGain[c]) ** (1 / settings.gamma));
      look.colours.set(pixel, sameLight, 0, nowMs, 0);
      dimmerMs = 0;
    }
  }
  if (rgb) look.paint({ pixels: [pixel], rgb }, nowMs, colourMs);
  if (dimmer) look.setDimmer(pixel, dimmer, nowMs, dimmerMs);
}

function isZero(value: number): boolean {
  return value === 0;
}
