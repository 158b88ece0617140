/** Coarse steps, so that a status changes seldom. What is over a whole step by no more than `spareMs` is dropped. */
const STEPS = [
  { upToMs: 55_000, stepMs: 5000, spareMs: 0, unitMs: 1000, unit: "s" },
  { upToMs: 120 * 60_000, stepMs: 60_000, spareMs: 30_000, unitMs: 60_000, unit: "min" },
  { upToMs: Infinity, stepMs: 3_600_000, spareMs: 1_800_000, unitMs: 3_600_000, unit: "h" },
];

/**
 * A time to go as people read it, and for how long that text holds. Half a minute is dropped, so that a hold of
 * 5 min and its warning read "5 min".
 */
export function countdown(exactMs: number): { text: string; holdsForMs: number } {
  // A sum of times may be a hair over, and the usual ones lie right on a half.
  const leftMs = Math.round(exactMs);
  if (leftMs <= 0) return { text: "0 s", holdsForMs: Infinity };
  const row = STEPS.findIndex(({ upToMs }) => leftMs <= upToMs);
  const { stepMs, spareMs, unitMs, unit } = STEPS[row];
  const roundedMs = Math.ceil((leftMs - spareMs) / stepMs) * stepMs;
  const nextMs = Math.max(roundedMs - stepMs + spareMs, STEPS[row - 1]?.upToMs ?? 0);
  return { text: `${roundedMs / unitMs} ${unit}`, holdsForMs: leftMs - nextMs };
}
