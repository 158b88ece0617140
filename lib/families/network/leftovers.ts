/**
 * A receiver takes 2.5 s of silence for the end of a stream, and a deploy can take longer. So the packets of a strip
 * that closes for a deploy go on being sent, until it is clear which strips have come back.
 */
import type { Cancel, Clock } from "../../core/clock";

/** Node-RED gives each node 15 s to close. */
const LONGEST_DEPLOY_MS = 20_000;
/** A deploy opens all its strips at once. A program may take a little longer. */
const STRAGGLER_MS = 500;

interface Leftover {
  readonly clock: Clock;
  readonly end: () => void;
  endsAtMs: number;
  cancel?: Cancel;
}

const leftovers = new Set<Leftover>();

/** Calls `end` when the deploy is over, or the process is. It does not keep the process alive. */
export function afterDeploy(clock: Clock, end: () => void): void {
  // Node-RED closes its nodes in the same way for a deploy and for good.
  if (leftovers.size === 0) process.on("exit", endAll);
  const leftover = { clock, end, endsAtMs: Infinity };
  leftovers.add(leftover);
  endWithin(leftover, LONGEST_DEPLOY_MS);
}

/** Call when a strip opens. */
export function deployIsEnding(clock: Clock): void {
  for (const leftover of leftovers) if (leftover.clock === clock) endWithin(leftover, STRAGGLER_MS);
}

function endWithin(leftover: Leftover, delayMs: number): void {
  const { clock } = leftover;
  leftover.endsAtMs = Math.min(leftover.endsAtMs, clock.now() + delayMs);
  leftover.cancel?.();
  leftover.cancel = clock.at(leftover.endsAtMs, () => finish(leftover), { background: true });
}

function finish(leftover: Leftover): void {
  leftovers.delete(leftover);
  if (leftovers.size === 0) process.off("exit", endAll);
  leftover.end();
}

function endAll(): void {
  leftovers.forEach(finish);
}
