import type { Cancel, Clock } from "../../core/clock";
import type { Feed } from "../../surface/feed";

/** How long the rest of a frame is waited for, where nothing marks its end. Under half a frame at 40 a second. */
const GATHER_MS = 10;
const WIDEST_PIXEL = 4;

/** The channels of a stream's pixels, as packets fill them in. The light gets them only as a whole. */
export class Frame {
  /** From the first channel of the first pixel. */
  private readonly levels: Uint8Array;
  /** 1 for each channel that some source has a say in. */
  private readonly owned: Uint8Array;
  /** For pixels that come in another order than red, green, blue. */
  private reordered?: Uint8Array;
  private ownersChanged = true;
  private cancelGather?: Cancel;

  constructor(
    private readonly clock: Clock,
    private readonly feed: Feed,
    readonly pixelCount: number,
    /** A letter for each channel of a pixel. */
    public order: string,
  ) {
    this.levels = new Uint8Array(WIDEST_PIXEL * pixelCount);
    this.owned = new Uint8Array(WIDEST_PIXEL * pixelCount);
  }

  get channelCount(): number {
    return this.order.length * this.pixelCount;
  }

  /** `at` may lie before the first channel. What does not fit is left out. */
  write(at: number, levels: Uint8Array): void {
    this.copy(levels, at, this.levels);
  }

  /** As `write`, with 1 for each channel that has a source. A pixel with none shows the light beneath. */
  own(at: number, owned: Uint8Array): void {
    this.copy(owned, at, this.owned);
    this.ownersChanged = true;
  }

  /** Makes all channels black, and gives them all to a source or to none. */
  reset(isOwned: boolean): void {
    this.levels.fill(0);
    this.owned.fill(Number(isOwned));
    this.ownersChanged = true;
  }

  readonly show = (): void => {
    this.close();
    this.feed.show(this.toRgb());
    if (this.ownersChanged) this.feed.cover(this.ownedPixels());
    this.ownersChanged = false;
  };

  /** Shows it unless `show` comes first. */
  showSoon(): void {
    this.cancelGather ??= this.clock.at(this.clock.now() + GATHER_MS, this.show);
  }

  close(): void {
    this.cancelGather?.();
    this.cancelGather = undefined;
  }

  private copy(from: Uint8Array, at: number, to: Uint8Array): void {
    const room = this.channelCount - at;
    if (at >= 0 && from.length <= room) to.set(from, at);
    else if (room > 0 && -at < from.length) to.set(from.subarray(Math.max(0, -at), room), Math.max(0, at));
  }

  /** White is added to the three colours. */
  private toRgb(): Uint8Array {
    const { levels, order } = this;
    if (order === "rgb") return levels.subarray(0, this.channelCount);
    const rgb = (this.reordered ??= new Uint8Array(3 * this.pixelCount));
    const [red, green, blue, white] = [..."rgbw"].map((letter) => order.indexOf(letter));
    for (let from = 0, to = 0; to < rgb.length; from += order.length, to += 3) {
      const added = white < 0 ? 0 : levels[from + white];
      rgb[to] = Math.min(255, levels[from + red] + added);
      rgb[to + 1] = Math.min(255, levels[from + green] + added);
      rgb[to + 2] = Math.min(255, levels[from + blue] + added);
    }
    return rgb;
  }

  private ownedPixels(): number[] {
    const pixels: number[] = [];
    for (let channel = 0; channel < this.channelCount; channel++) {
      const pixel = Math.floor(channel / this.order.length);
      if (this.owned[channel] && pixels.at(-1) !== pixel) pixels.push(pixel);
    }
    return pixels;
  }
}
