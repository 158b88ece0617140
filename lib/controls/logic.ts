/** What a kind of control must supply. `Control` does the rest: timers, old messages, storage and reports. */
import type { Settings } from "../core/settings";
import { parseNumber } from "../core/values";
import type { Room } from "./room";
import type { Change } from "./watch";

export interface Report {
  /** One word, for flows. A new one is a change. */
  readonly state: string;
  /** For people. */
  readonly text: string;
  /** What happens next if nothing else does, such as "off", and when. */
  readonly next?: { readonly what: string; readonly atMs: number };
  /** For a control that may do the same thing twice: a new number is a change too. */
  readonly serial?: number;
}

/** `advance` is called after each of the other calls, and when the time that it last returned has come. */
export interface Logic<Signal> {
  /** Whether other controls must leave the room's light as it is. */
  readonly claims?: boolean;
  /** Whether it has dimmed the room as a warning. */
  readonly warns?: boolean;
  /** Takes what a sensor said. `topic` tells sensors apart. */
  take(signal: Signal, topic: string, nowMs: number): void;
  notice?(change: Change, nowMs: number): void;
  /** Takes stock of the light: at the start, and whenever the room has other pixels. */
  survey?(nowMs: number): void;
  /** Does what is due, and returns when something next is. */
  advance(nowMs: number): number;
  report(nowMs: number): Report;
  /** What must outlast a restart, as JSON, with times counted from `originMs`. */
  dump(originMs: number): unknown;
}

/** Turns a message into a signal. It throws for a bad one, and gives nothing for one that has nothing to say. */
export type Reader<Signal> = (payload: unknown, topic: string) => Signal | undefined;

export interface Kind<Signal, Memory> {
  reader(settings: Settings): Reader<Signal>;
  /** What still holds of a message that a broker replays. Without this, nothing does. */
  fromReplay?(signal: Signal): Signal | undefined;
  /** Checks what `dump` gave, and puts its times on the present clock. */
  parse(stored: unknown, originMs: number): Memory;
  /** Must leave the light alone: `survey` is the first call that may change it. */
  create(room: Room, settings: Settings, memory?: Memory): Logic<Signal>;
}

/** JSON has no infinity, so a time that never was, or will never be, is left out. */
export function dumpTime(timeMs: number, originMs: number): number | undefined {
  return Number.isFinite(timeMs) ? Math.round(timeMs - originMs) : undefined;
}

export function parseTime(stored: unknown, what: string, originMs: number, fallback = -Infinity): number {
  const range = { min: Number.MIN_SAFE_INTEGER, max: Number.MAX_SAFE_INTEGER };
  return stored === undefined ? fallback : originMs + parseNumber(stored, what, range);
}
