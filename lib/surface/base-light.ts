/** Changes of a surface's colours and dimmers. */
import type { Outcome } from "../engine/receipts";
import { type Dimmer, type Dimming, gainOf } from "../light/dimming";
import type { Frame } from "../light/frame";
import type { Pixels } from "../light/target";
import { changeEach } from "./outcome";
import { type Selection, somePixel, type Surface } from "./surface";

export function paint(surface: Surface, frame: Frame, fadeMs: number): Promise<Outcome> {
  const nowMs = surface.clock.now();
  return changeEach(surface.locate(frame.pixels), ({ strip, pixels, indexes }) => {
    strip.look.paint({ pixels, rgb: indexes ? pick(frame.rgb, indexes) : frame.rgb }, nowMs, fadeMs);
    return strip.lane.changed({ colour: pixels }, fadeMs);
  });
}

/** Whether a toggle switches on, and where a step starts, is decided once for all the pixels. */
export function dim(
  surface: Surface,
  selection: Selection,
  dimming: Dimming,
  fadeMs: number,
): Promise<Outcome> {
  const nowMs = surface.clock.now();
  const change = dimming({
    anyOn: somePixel(selection, ({ look }, pixel) => look.dimmers[pixel].on),
    leader: surface.kind === "area" ? () => brightest(selection) : undefined,
  });
  return changeEach(selection, ({ strip, pixels }) => {
    strip.look.dim(change, pixels, nowMs, fadeMs);
    return strip.lane.changed({ dimmer: pixels }, fadeMs);
  });
}

function brightest({ parts }: Selection): Dimmer | undefined {
  const dimmers = new Set(
    parts.flatMap(({ strip, pixels }) => pixels.map((pixel) => strip.look.dimmers[pixel])),
  );
  const lightOf = (dimmer: Dimmer) => Math.max(...gainOf(dimmer));
  return [...dimmers].filter(({ on }) => on).sort((a, b) => lightOf(b) - lightOf(a))[0];
}

function pick(rgb: Uint8Array, indexes: Pixels): Uint8Array {
  const picked = new Uint8Array(3 * indexes.length);
  for (let i = 0; i < indexes.length; i++)
    for (let c = 0; c < 3; c++) picked[3 * i + c] = rgb[3 * indexes[i] + c];
  return picked;
}
