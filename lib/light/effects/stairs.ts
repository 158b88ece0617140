/** The stairs effect: each person who is seen sends a wave of light along the steps. */
import { type Brush, clamp } from "./brush";
import type { Stairs } from "./effect";
import type { EffectSettings } from "./options";

/** From one step to the next at speed 1. People take about twice as long, so the light stays ahead. */
const STEP_MS = 250;
const LONGEST_STEP_MS = 60_000;
const RISE_MS = 250;
const FALL_MS = 1500;
/** In a flight whose `size` is not given. */
const USUAL_STEPS = 14;

/** One wave. Its times are those of its first step, and each further step follows `stepMs` later. */
export interface Walk {
  readonly reverse: boolean;
  readonly stepMs: number;
  readonly risesAtMs: number;
  readonly fallsAtMs: number;
}

/** Adds a person who is seen now. One who follows another from the same end only makes that wave last longer. */
export function withWalk(
  walks: readonly Walk[],
  nowMs: number,
  count: number,
  settings: EffectSettings,
): Walk[] {
  const { reverse, speed, holdMs } = settings;
  const stepMs = speed > 0 ? Math.min(LONGEST_STEP_MS, STEP_MS / speed) : 0;
  const fallsAtMs = nowMs + RISE_MS + holdMs;
  const live = walks.filter((walk) => endOf([walk], count, settings) > nowMs);
  const ahead = live.find(
    (walk) => walk.reverse === reverse && walk.stepMs === stepMs && walk.fallsAtMs >= nowMs,
  );
  if (!ahead) return [...live, { reverse, stepMs, risesAtMs: nowMs, fallsAtMs }];
  return live.map((walk) =>
    walk === ahead ? { ...walk, fallsAtMs: Math.max(walk.fallsAtMs, fallsAtMs) } : walk,
  );
}

/** When the last step is dark again. */
export function endOf(walks: readonly Walk[], count: number, settings: EffectSettings): number {
  const { steps } = flightOf(count, settings);
  return Math.max(...walks.map(({ fallsAtMs, stepMs }) => fallsAtMs + (steps - 1) * stepMs + FALL_MS));
}

/** The same walks on a clock that is `ms` ahead. */
export function shifted(walks: readonly Walk[], ms: number): Walk[] {
  return walks.map((walk) => ({ ...walk, risesAtMs: walk.risesAtMs + ms, fallsAtMs: walk.fallsAtMs + ms }));
}

function flightOf(count: number, { size = Math.max(1, Math.round(count / USUAL_STEPS)) }: EffectSettings) {
  return { size, steps: Math.max(1, Math.ceil(count / size)) };
}

/** A step is as bright as its brightest wave, so that nobody darkens another's light. */
function draw(brush: Brush, walks: readonly Walk[], nowMs: number, settings: EffectSettings): number {
  const { size, steps } = flightOf(brush.count, settings);
  let changesAtMs = Infinity;
  for (let step = 0; step < steps; step++) {
    let amount = 0;
    for (const { reverse, stepMs, risesAtMs, fallsAtMs } of walks) {
      const atMs = nowMs - (reverse ? steps - 1 - step : step) * stepMs;
      const [risen, fallen] = [(atMs - risesAtMs) / RISE_MS, (atMs - fallsAtMs) / FALL_MS];
      amount = Math.max(amount, clamp(Math.min(risen, 1 - fallen)));
      const stillMs = risen < 1 ? risesAtMs - atMs : fallsAtMs - atMs;
      if (fallen < 1) changesAtMs = Math.min(changesAtMs, nowMs + Math.max(0, stillMs));
    }
    const end = Math.min(brush.end, (step + 1) * size);
    for (let pixel = Math.max(brush.first, step * size); pixel < end; pixel++)
      brush.paint(pixel, step, amount);
  }
  return changesAtMs;
}

export const STAIRS: Stairs = {
  draw,
  walks: true,
  options: ["hold", "speed", "direction", "size", "background"],
  // Stairs are needed most where the light is switched off.
  defaults: { ignoreDimmer: true },
  aliases: ["staircase"],
};
