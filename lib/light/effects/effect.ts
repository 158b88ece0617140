/** What an entry in the table of effects is. */
import type { Brush } from "./brush";
import type { EffectSettings, OptionName } from "./options";
import type { Walk } from "./stairs";

interface Entry {
  /** Beside `color`, `colors`, `palette`, `ignoreDimmer` and `duration`, which every effect takes. */
  readonly options: readonly OptionName[];
  readonly defaults?: Partial<EffectSettings>;
  readonly aliases?: readonly string[];
}

export interface Moment {
  /** How long the effect has run, in its own seconds, which `speed` stretches. */
  readonly seconds: number;
  readonly settings: EffectSettings;
  /** The local time of day, 0-24. */
  readonly hour: () => number;
  /** At this place: 0 while the sun is down, and 1 at its highest of the day. */
  readonly sun: (latitude: number, longitude: number) => number;
}

export interface Animation extends Entry {
  readonly sensor?: false;
  readonly walks?: false;
  /** Returns the `seconds` at which the picture next changes. */
  readonly draw: (brush: Brush, moment: Moment) => number;
}

/** A sensor's readings after hysteresis and smoothing. */
export interface Measure {
  /** 0 at `min` and 1 at `max`. */
  readonly level: number;
  /** The index of the value's band; -1 below the first. */
  readonly band: number;
  /** Earlier values in the sensor's unit, newest first; NaN where there was none. */
  readonly past: Float64Array;
  readonly settings: EffectSettings;
}

export interface Display extends Entry {
  readonly sensor: true;
  readonly walks?: false;
  readonly draw: (brush: Brush, measure: Measure) => void;
}

/** Each start is a person, who walks in its `direction`. It ends by itself after the last. */
export interface Stairs extends Entry {
  readonly sensor?: false;
  readonly walks: true;
  /** Returns the time at which the picture next changes. */
  readonly draw: (brush: Brush, walks: readonly Walk[], nowMs: number, settings: EffectSettings) => number;
}

export type Effect = Animation | Display | Stairs;
