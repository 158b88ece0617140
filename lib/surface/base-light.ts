/** Changes of a surface's colours. */
import type { Outcome } from "../engine/receipts";
import type { Frame } from "../light/frame";
import type { Pixels } from "../light/target";
import { changeEach } from "./outcome";
import type { Surface } from "./surface";

export function paint(surface: Surface, frame: Frame, fadeMs: number): Promise<Outcome> {
  const nowMs = surface.clock.now();
  return changeEach(surface.locate(frame.pixels), ({ strip, pixels, indexes }) => {
    strip.look.paint(indexes ? partOf(frame, pixels, indexes) : frame, nowMs, fadeMs);
    return strip.lane.changed({ colour: pixels }, fadeMs);
  });
}

function partOf({ rgb, tintAt }: Frame, pixels: Pixels, indexes: Pixels): Frame {
  const picked = new Uint8Array(3 * indexes.length);
  for (let i = 0; i < indexes.length; i++)
    for (let c = 0; c < 3; c++) picked[3 * i + c] = rgb[3 * indexes[i] + c];
  return { pixels, rgb: picked, tintAt: tintAt && ((i) => tintAt(indexes[i])) };
}
