/** Coarse steps, so that a status changes seldom. */
const STEPS = [
  { upToMs: 55_000, stepMs: 5000, unitMs: 1000, unit: "s" },
  { upToMs: 120 * 60_000, stepMs: 60_000, unitMs: 60_000, unit: "min" },
  { upToMs: Infinity, stepMs: 3_600_000, unitMs: 3_600_000, unit: "h" },
];

/** A time to go as people read it, rounded up, and for how long that text holds. */
export function countdown(leftMs: number): { text: string; holdsForMs: number } {
  if (leftMs <= 0) return { text: "0 s", holdsForMs: Infinity };
  const row = STEPS.findIndex(({ upToMs }) => leftMs <= upToMs);
  const { stepMs, unitMs, unit } = STEPS[row];
  const roundedMs = Math.ceil(leftMs / stepMs) * stepMs;
  const nextMs = Math.max(roundedMs - stepMs, STEPS[row - 1]?.upToMs ?? 0);
  return { text: `${roundedMs / unitMs} ${unit}`, holdsForMs: Math.ceil(leftMs - nextMs) };
}
