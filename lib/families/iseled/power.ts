import { isDeepStrictEqual } from "node:util";
import type { Load } from "../../light/canvas";
import type { Pixels } from "../../light/target";
import { CURRENTS } from "./calibration/registers";
import { HIGHEST_PEAK_MILLIAMPS, PROFILES } from "./profiles";
import type { IseledStrip } from "./strip";

export type Current = (typeof CURRENTS)[number];

export function isCurrent(register: string): register is Current {
  return CURRENTS.some((current) => current === register);
}

const UNKNOWN = -1;

/** One current register, by pixel. */
interface Codes {
  /** What the device may hold now. */
  readonly held: Int8Array;
  /** The setting that the profile, or `fullScaleMilliamps`, describes. */
  readonly factory: Int8Array;
}

/**
 * What a chain draws, for the power limit. No document gives the milliamps of a current setting, so a colour counts at
 * the highest peak while any pixel has it set above the factory's.
 */
export class Power {
  load: Load;
  private readonly codes: Record<Current, Codes>;

  constructor(
    private readonly strip: IseledStrip,
    capacity: number,
  ) {
    const codes = () => ({
      held: new Int8Array(capacity).fill(UNKNOWN),
      factory: new Int8Array(capacity).fill(strip.settings.profile.factoryCurrent ?? UNKNOWN),
    });
    this.codes = { currentGreen: codes(), currentBlue: codes() };
    this.load = this.estimate();
  }

  /** Whether it pays to ask the devices for their currents, which outlast a restart of ledbus. */
  get needsReading(): boolean {
    const { port, settings, chain } = this.strip;
    const comparable = settings.profile.factoryCurrent !== undefined;
    return port.limitMilliamps < Infinity && comparable && chain.isReadable;
  }

  /** Runs a write of these codes by pixel. Until it has succeeded, each pixel may hold the old or the new one. */
  async setting(
    current: Current,
    codes: ReadonlyMap<number, number>,
    write: () => Promise<void>,
  ): Promise<void> {
    const { held } = this.codes[current];
    for (const [pixel, code] of codes) held[pixel] = Math.max(held[pixel], code);
    try {
      await write();
      for (const [pixel, code] of codes) held[pixel] = code;
    } finally {
      this.update();
    }
  }

  noteRead(current: Current, pixels: Pixels, codes: readonly number[]): void {
    const { held, factory } = this.codes[current];
    for (const pixel of pixels) {
      if (held[pixel] === UNKNOWN && factory[pixel] === UNKNOWN) factory[pixel] = codes[pixel];
      held[pixel] = codes[pixel];
    }
    this.update();
  }

  /** Call when the calibration, the length or the init's settings may have changed. */
  update(): void {
    const [before, load] = [this.load, this.estimate()];
    this.load = load;
    if (!isDeepStrictEqual(load.fullMilliamps, before.fullMilliamps)) this.strip.port.lightChanged();
    else if (load.idleMilliamps !== before.idleMilliamps) this.strip.port.redraw();
  }

  private estimate(): Load {
    const { settings, chain, port } = this.strip;
    const { profile, converters, fullScaleMilliamps } = settings;
    const [red, ...adjustable] = fullScaleMilliamps;
    const [green, blue] = CURRENTS.map((current, i) =>
      this.isRaised(current) ? Math.max(adjustable[i], HIGHEST_PEAK_MILLIAMPS) : adjustable[i],
    );
    // Devices beyond the strip's count are dark, but on the same supply.
    const leds = Math.max(port.count, chain.found - converters);
    return {
      fullMilliamps: chain.init.phaseShift ? [red, green, blue] : [red + green + blue, 0, 0],
      idleMilliamps: converters * PROFILES.INLC10AQ.standbyMilliamps + leds * profile.standbyMilliamps,
    };
  }

  private isRaised(current: Current): boolean {
    const { calibrator, settings, port } = this.strip;
    const { applied, before } = calibrator.kept;
    const { held, factory } = this.codes[current];
    if (settings.profile.factoryCurrent === undefined)
      for (const [pixel, values] of before) factory[pixel] = values[current] ?? factory[pixel];
    return port.pixels.some(
      (pixel) => Math.max(held[pixel], applied.get(pixel)?.[current] ?? UNKNOWN) > factory[pixel],
    );
  }
}
