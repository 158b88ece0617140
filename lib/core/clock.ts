export type Cancel = () => void;

/** The only source of time in `lib/`, so that tests can run a day in a second. */
export interface Clock {
  /** Monotonic milliseconds from an arbitrary start. */
  now(): number;
  /**
   * Calls back once `now()` has reached `timeMs`: never sooner, and never before `at` returns.
   * A timer in the `background` does not keep the process alive.
   */
  at(timeMs: number, callback: () => void, options?: { background: boolean }): Cancel;
  /** Milliseconds since 1970, `Date.now()` by default. It may jump, so it serves only to bridge a restart. */
  date?(): number;
}

export function dateOf(clock: Clock): number {
  return clock.date?.() ?? Date.now();
}

/** After a stall of the event loop, timers fire before waiting answers are read. This lets them in. */
const LAST_LOOK_MS = 20;

/** As `clock.at`, for giving up on an answer. */
export function timeOutAt(clock: Clock, timeMs: number, giveUp: () => void): Cancel {
  let cancel = clock.at(timeMs, () => (cancel = clock.at(clock.now() + LAST_LOOK_MS, giveUp)));
  return () => cancel();
}

export const systemClock: Clock = {
  now: () => performance.now(),

  at(timeMs, callback, options) {
    // setTimeout can fire up to a millisecond early, which would cut a hold-off short.
    const arm = () => {
      const armed = setTimeout(check, Math.max(1, Math.ceil(timeMs - performance.now())));
      return options?.background ? armed.unref() : armed;
    };
    const check = () => {
      if (performance.now() >= timeMs) callback();
      else timer = arm();
    };
    let timer = arm();
    return () => clearTimeout(timer);
  },
};
