import { NONE } from "../../engine/gap";
import type { Lane } from "../../engine/lane";
import type { PixelList } from "../../engine/pixel-runs";
import type { Pixels } from "../../light/target";

const HOUR_MS = 3_600_000;

export interface Usage {
  readonly watts: number;
  readonly wattHours: number;
}

/** What each pixel of one strip has drawn since the strip opened. By pixel, as an area may hold any of them. */
export class Meter {
  /** The last word that each pixel is known to have got. LEDs stay lit while the gap has forgotten theirs. */
  private readonly words: Float64Array;
  private readonly milliamps: Float64Array;
  /** Each pixel's charge in milliamp-milliseconds, up to its time in `countedAtMs`. */
  private readonly charge: Float64Array;
  private readonly countedAtMs: Float64Array;

  constructor(
    private readonly lane: Lane,
    private readonly volts: number,
  ) {
    const capacity = lane.gap.shown.length;
    this.words = new Float64Array(capacity).fill(NONE);
    this.milliamps = new Float64Array(capacity);
    this.charge = new Float64Array(capacity);
    this.countedAtMs = new Float64Array(capacity);
    lane.onShown = (pixels) => this.count(pixels);
    lane.on("reach", () => this.count(lane.pixels));
  }

  read(pixels: Pixels): Usage {
    this.count(pixels);
    let [milliamps, charge] = [0, 0];
    for (const pixel of pixels) {
      milliamps += this.milliamps[pixel];
      charge += this.charge[pixel];
    }
    return { watts: this.toWatts(milliamps), wattHours: this.toWatts(charge) / HOUR_MS };
  }

  /** The most that this many pixels can draw. */
  peakWatts(pixelCount: number): number {
    const { driver, light, count } = this.lane;
    const { fullMilliamps, idleMilliamps } = driver.load;
    const full = pixelCount * (fullMilliamps[0] + fullMilliamps[1] + fullMilliamps[2]);
    return this.toWatts(Math.min(full, light.settings.limitMilliamps) + (pixelCount / count) * idleMilliamps);
  }

  private toWatts(milliamps: number): number {
    return (milliamps * this.volts) / 1000;
  }

  /** Books what these pixels have drawn so far, and takes note of what they draw from now on. */
  private count(pixels: PixelList): void {
    const { words, milliamps, charge, countedAtMs } = this;
    const { driver, gap, engine, count } = this.lane;
    const { shown, reach } = gap;
    const { fullMilliamps: full, idleMilliamps } = driver.load;
    const nowMs = engine.clock.now();
    pixels.forEach((pixel) => {
      charge[pixel] += milliamps[pixel] * (nowMs - countedAtMs[pixel]);
      countedAtMs[pixel] = nowMs;
      // A device that does not answer is taken to have no power, and so to have lost its light.
      if (pixel >= reach) words[pixel] = NONE;
      else if (shown[pixel] !== NONE) words[pixel] = shown[pixel];
      milliamps[pixel] = pixel < reach ? idleMilliamps / count : 0;
      if (words[pixel] === NONE) return;
      const light = driver.decode(words[pixel]);
      milliamps[pixel] += (light[0] * full[0] + light[1] * full[1] + light[2] * full[2]) / 255;
    });
  }
}
