/** What lies over a surface's base light, whoever put it there. */
import type { Layer } from "../light/layer";
import type { Part, Selection } from "./surface";

export interface RunningLayer {
  /** The same on every strip and area that it covers, for as long as it runs. */
  readonly id: number;
  /** An effect's name, or another word for what it shows, such as "identify". */
  readonly effect: string;
  /** Higher covers lower. */
  readonly priority: number;
  /** Whether it shows even where the light is off. */
  readonly ignoreDimmer: boolean;
  /** Missing for a layer that runs until it is stopped. */
  readonly remainingMs?: number;
}

/** Those that have any of these pixels and pass the test, topmost first. A layer across strips is listed once. */
export function layersOn(
  { parts }: Selection,
  nowMs: number,
  test: (layer: Layer) => boolean,
): RunningLayer[] {
  const found = new Map(
    parts.flatMap((part) => touching(part, nowMs).filter(test)).map((layer) => [layer.order, layer]),
  );
  return [...found.values()]
    .sort((a, b) => b.priority - a.priority || b.order - a.order)
    .map(({ order, effect, priority, ignoreDimmer, endsAtMs }) => ({
      id: order,
      effect,
      priority,
      ignoreDimmer,
      ...(endsAtMs < Infinity && { remainingMs: Math.round(endsAtMs - nowMs) }),
    }));
}

function touching({ strip: { lane }, pixels }: Part, nowMs: number): readonly Layer[] {
  const layers = lane.light.layersAt(nowMs);
  if (layers.length === 0) return layers;
  const held = new Uint8Array(lane.count);
  for (const pixel of pixels) held[pixel] = 1;
  return layers.filter((layer) => layer.pixels.some((pixel) => held[pixel]));
}
