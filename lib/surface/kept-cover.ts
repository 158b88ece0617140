import type { Lane } from "../engine/lane";
import { parseRuns, toRuns } from "../light/runs";
import type { Store } from "../store/store";

/**
 * For a strip that does not restore its light. A kept layer stays on the LEDs while the strip is closed, and may not be
 * back when it opens. The file says which pixels then need painting over. Returns what to call before closing.
 */
export function keepCover(lane: Lane, store: Store): () => void {
  const { light, engine } = lane;
  const dump = () => {
    const pixels = light.layersAt(engine.clock.now()).flatMap((layer) => (layer.kept ? layer.pixels : []));
    return pixels.length > 0 ? toRuns([...new Set(pixels)]) : undefined;
  };
  const covered = store.section("covered", parseRuns, dump);
  for (const pixel of covered ?? []) light.look.asked[pixel] = 1;
  if (covered) lane.redraw();
  return () => {
    if (covered ?? dump()) store.saveSoon();
  };
}
