import type { Ink } from "../tints";
import { Brush, type Window } from "./brush";
import { DISPLAYS } from "./displays";
import type { Effect } from "./effect";
import { DEFAULTS, type EffectSettings } from "./options";
import { Sensor, type SensorProgress } from "./sensor";
import { endOf, shifted, type Walk, withWalk } from "./stairs";
import { sunHeight } from "./sun";

/** Keeps rounding from putting the time of a change in the step before it. */
const NUDGE_SECONDS = 1e-9;

/** How far a playback had come at some moment. */
export interface Progress {
  /** The time since the effect was last sent, from which its duration counts. */
  readonly ageMs: number;
  /** Its phase when it was last sent. */
  readonly seconds: number;
  readonly sensor?: SensorProgress;
  /** Of `stairs`, with their times counted from that moment. */
  readonly walks?: readonly Walk[];
}

export function defaultsOf(effect: Effect): EffectSettings {
  return { ...DEFAULTS, ...effect.defaults };
}

/** One running effect: the phase and the readings that its pure function is drawn from. It knows no pixels. */
export class Playback {
  settings: EffectSettings;
  readonly sensor?: Sensor;
  wallClock = () => new Date();
  private secondsWhenSent = 0;
  private count = 0;
  private walks: readonly Walk[] = [];

  constructor(
    readonly effect: Effect,
    private sentAtMs: number,
  ) {
    this.settings = defaultsOf(effect);
    if (effect.sensor) this.sensor = new Sensor(this.settings, effect === DISPLAYS.bands);
  }

  get endsAtMs(): number {
    return this.sentAtMs + this.lengthMs;
  }

  /** How long it runs from when it was last sent. */
  get lengthMs(): number {
    const { walks, count, settings, sentAtMs } = this;
    if (walks.length === 0) return settings.durationMs;
    return Math.min(settings.durationMs, endOf(walks, count, settings) - sentAtMs);
  }

  /** Keeps the phase, even at a new speed, and starts the duration again. */
  follow(nowMs: number, settings: EffectSettings, reading?: number): void {
    this.secondsWhenSent = this.secondsAt(nowMs);
    this.sentAtMs = nowMs;
    this.settings = settings;
    this.sensor?.update(nowMs, settings, reading);
    if (this.effect.walks) this.walks = withWalk(this.walks, nowMs, this.count, settings);
  }

  /** Makes room for what the effect must remember to fill this many pixels. */
  fit(count: number): void {
    this.count = count;
    if (this.effect === DISPLAYS.history) this.sensor?.remember(count - 1);
  }

  /** Draws a window of the picture, and returns when the picture next changes. */
  draw(nowMs: number, rgb: Float32Array, window?: Window, ink?: Ink): number {
    const { effect, sensor, settings } = this;
    if (effect.walks) {
      const unmirrored = new Brush(rgb, { ...settings, reverse: false }, window, ink);
      return effect.draw(unmirrored, this.walks, nowMs, settings);
    }
    const brush = new Brush(rgb, settings, window, ink);
    if (effect.sensor) {
      const measure = sensor?.measure(nowMs);
      if (measure) effect.draw(brush, measure);
      else brush.fill(settings.staleColour);
      return sensor?.changesAtMs(nowMs) ?? Infinity;
    }
    const seconds = this.secondsAt(nowMs);
    const moment = { seconds: seconds + NUDGE_SECONDS, settings, hour: this.hour, sun: this.sun };
    const next = effect.draw(brush, moment);
    if (settings.speed === 0) return Infinity;
    return next === moment.seconds ? nowMs : nowMs + (1000 * (next - seconds)) / settings.speed;
  }

  progressAt(nowMs: number): Progress {
    return {
      ageMs: nowMs - this.sentAtMs,
      seconds: this.secondsWhenSent,
      sensor: this.sensor?.progressAt(nowMs),
      ...(this.effect.walks && { walks: shifted(this.walks, -nowMs) }),
    };
  }

  /** Goes on from the progress that another playback had made at `thenMs`. */
  resume({ ageMs, seconds, sensor, walks }: Progress, thenMs: number, settings: EffectSettings): void {
    this.follow(thenMs - ageMs, settings);
    this.secondsWhenSent = seconds;
    if (sensor) this.sensor?.resume(sensor, thenMs);
    if (walks && this.effect.walks) this.walks = shifted(walks, thenMs);
  }

  private secondsAt(nowMs: number): number {
    return this.secondsWhenSent + (Math.max(0, nowMs - this.sentAtMs) * this.settings.speed) / 1000;
  }

  private readonly sun = (latitude: number, longitude: number): number =>
    sunHeight(this.wallClock(), latitude, longitude);

  private readonly hour = (): number => {
    const date = this.wallClock();
    return date.getHours() + date.getMinutes() / 60 + date.getSeconds() / 3600;
  };
}
