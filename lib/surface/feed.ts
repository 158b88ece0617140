/** A picture that is drawn elsewhere, such as a stream from the network, as a layer on a surface. */
import type { Layer } from "../light/layer";
import type { Pixels } from "../light/target";
import { nextOrder } from "./effects/show";
import type { StripSurface } from "./strip-surface";
import type { Surface } from "./surface";

export interface FeedOptions {
  readonly priority: number;
  readonly ignoreDimmer: boolean;
}

/** The part of a feed that lies on one strip. */
class FeedLayer implements Layer {
  readonly effect = "stream";
  /** Its owner outlasts a deploy, and lays it on the strip's successor. */
  readonly kept = true;
  readonly endsAtMs = Infinity;
  /** False while a frame is due anyway, and while other layers hide it. */
  isDrawn = false;
  private readonly isOneRun: boolean;

  constructor(
    readonly feed: Feed,
    readonly strip: StripSurface,
    readonly pixels: Pixels,
    /** For each pixel, its index in the picture. */
    private readonly indexes: Pixels,
    readonly priority: number,
    readonly order: number,
    readonly ignoreDimmer: boolean,
  ) {
    this.isOneRun = indexes.every((index, i) => index === indexes[0] + i);
  }

  draw(_nowMs: number, rgb: Float32Array): number {
    const { indexes } = this;
    const picture = this.feed.rgb;
    if (this.isOneRun) rgb.set(picture.subarray(3 * indexes[0], 3 * indexes[0] + rgb.length));
    else for (let i = 0; i < rgb.length; i++) rgb[i] = picture[3 * indexes[(i / 3) | 0] + (i % 3)];
    this.isDrawn = true;
    return Infinity;
  }

  expired(): void {}
}

/** It holds only the latest picture, which each strip draws when it is ready for a frame. So nothing can queue up. */
export class Feed {
  /** Three values for each of its pixels. */
  rgb = new Uint8Array(0);
  private where?: { surface: Surface; pixels: Pixels; options: FeedOptions };
  private covered: Pixels = [];
  private layers: FeedLayer[] = [];
  private order = 0;

  /** Moves onto these pixels, with as much of the picture as fits. */
  place(surface: Surface, pixels: Pixels, options: FeedOptions): void {
    const rgb = new Uint8Array(3 * pixels.length);
    rgb.set(this.rgb.subarray(0, rgb.length));
    this.rgb = rgb;
    this.where = { surface, pixels, options };
    this.cover(this.covered.filter((index) => index < pixels.length));
  }

  /** Says which of its pixels show the picture, by their indexes. It begins with none. */
  cover(indexes: Pixels): void {
    if (!this.where) return;
    const { surface, pixels, options } = this.where;
    if (this.covered.length === 0) this.order = nextOrder(surface.clock);
    this.covered = indexes;
    // A strip that is closing for a deploy keeps its layer to the last packet.
    for (const layer of this.layers) if (!layer.strip.closed) layer.strip.lane.removeLayer(layer);
    const { parts } = surface.locate(indexes.map((index) => pixels[index]));
    this.layers = parts
      .filter((part) => !part.strip.closed && part.pixels.length > 0)
      .map(({ strip, pixels, indexes: among }) => {
        const own = among?.map((i) => indexes[i]) ?? indexes;
        return new FeedLayer(this, strip, pixels, own, options.priority, this.order, options.ignoreDimmer);
      });
    for (const layer of this.layers) layer.strip.lane.addLayer(layer);
  }

  /** Senders repeat still light at their full rate, which then costs no frame. */
  show(rgb: Uint8Array): void {
    if (Buffer.compare(rgb, this.rgb) === 0) return;
    this.rgb.set(rgb);
    for (const layer of this.layers) {
      if (!layer.isDrawn || layer.strip.closed) continue;
      layer.isDrawn = false;
      layer.strip.lane.layerMoved();
    }
  }
}
