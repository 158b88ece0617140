import type { Lane } from "../../engine/lane";
import type { Slots } from "../../engine/receipts";
import { Brush } from "../../light/effects/brush";
import { DISPLAYS } from "../../light/effects/displays";
import type { Effect } from "../../light/effects/effect";
import { DEFAULTS, type EffectSettings } from "../../light/effects/options";
import { Sensor } from "../../light/effects/sensor";
import type { Layer } from "../../light/layer";
import type { Pixels } from "../../light/target";

/** Keeps rounding from putting the time of a change in the step before it. */
const NUDGE_SECONDS = 1e-9;

/** What one message asks of a layer, already checked. */
export interface Order {
  readonly pixels: Pixels;
  readonly settings: EffectSettings;
  readonly reading?: number;
  readonly signal?: AbortSignal;
  readonly wallClock?: () => Date;
}

export function defaultsOf(effect: Effect): EffectSettings {
  return { ...DEFAULTS, ...effect.defaults };
}

/** One running effect: the phase and the readings that its pure function is drawn from. */
export class EffectLayer implements Layer {
  settings: EffectSettings;
  /** Of whoever last sent the effect. */
  signal?: AbortSignal;
  readonly sensor?: Sensor;
  /** None for the whole strip, whose length can change when a chain is counted again. */
  private part?: Pixels;
  private wallClock = () => new Date();
  private orderedAtMs: number;
  private secondsWhenOrdered = 0;

  constructor(
    private readonly lane: Lane,
    readonly effect: Effect,
    readonly priority: number,
    readonly slots: Slots,
    private readonly onEnd: (layer: EffectLayer) => void,
  ) {
    this.settings = defaultsOf(effect);
    this.orderedAtMs = lane.engine.clock.now();
    const memory = effect === DISPLAYS.history ? lane.gap.wanted.length - 1 : 0;
    if (effect.sensor) this.sensor = new Sensor(this.settings, effect === DISPLAYS.bands, memory);
  }

  get pixels(): Pixels {
    return this.part ?? this.lane.pixels;
  }

  get ignoreDimmer(): boolean {
    return this.settings.ignoreDimmer;
  }

  get endsAtMs(): number {
    return this.orderedAtMs + this.settings.durationMs;
  }

  /** Keeps the phase, even at a new speed, and starts the duration again. */
  follow({ pixels, settings, reading, signal, wallClock }: Order): void {
    const nowMs = this.lane.engine.clock.now();
    this.secondsWhenOrdered = this.secondsAt(nowMs);
    this.orderedAtMs = nowMs;
    this.part = pixels === this.lane.pixels ? undefined : pixels;
    this.settings = settings;
    this.wallClock = wallClock ?? this.wallClock;
    this.sensor?.update(nowMs, settings, reading);
    this.endWith(signal);
  }

  draw(nowMs: number, rgb: Float32Array): number {
    const { effect, sensor, settings } = this;
    const brush = new Brush(rgb, settings);
    if (effect.sensor) {
      const measure = sensor?.measure(nowMs);
      if (measure) effect.draw(brush, measure);
      else brush.fill(settings.staleColour);
      return sensor?.changesAtMs(nowMs) ?? Infinity;
    }
    const seconds = this.secondsAt(nowMs);
    const moment = { seconds: seconds + NUDGE_SECONDS, settings, hour: this.hour };
    const next = effect.draw(brush, moment);
    if (settings.speed === 0) return Infinity;
    return next === moment.seconds ? nowMs : nowMs + (1000 * (next - seconds)) / settings.speed;
  }

  removed(): void {
    this.endWith(undefined);
    this.onEnd(this);
  }

  private secondsAt(nowMs: number): number {
    return this.secondsWhenOrdered + (Math.max(0, nowMs - this.orderedAtMs) * this.settings.speed) / 1000;
  }

  private readonly hour = (): number => {
    const date = this.wallClock();
    return date.getHours() + date.getMinutes() / 60 + date.getSeconds() / 3600;
  };

  private endWith(signal: AbortSignal | undefined): void {
    if (signal === this.signal) return;
    this.signal?.removeEventListener("abort", this.abort);
    signal?.addEventListener("abort", this.abort);
    this.signal = signal;
  }

  private readonly abort = (): void => {
    this.lane.light.removeLayer(this);
    this.lane.redraw();
  };
}
