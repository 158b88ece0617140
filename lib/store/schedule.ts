/** When a file is written. Each kind of change has an allowance of writes, so that no stream of them wears an SD card. */
import type { Cancel, Clock } from "../core/clock";

const MINUTE_MS = 60_000;

interface Pace {
  /** A change is written once none has followed it for this long. */
  readonly stillMs: number;
  /** If they never stop, after this long. */
  readonly latestMs: number;
  /** How many writes may come in a row. After that, one comes each `everyMs`. */
  readonly burst: number;
  readonly everyMs: number;
}

const PACES = {
  /** Light that went off, or an alarm: a power cut must not undo it. */
  urgent: { stillMs: 0, latestMs: 0, burst: 30, everyMs: MINUTE_MS },
  /** The start of a long fade or a brief kept layer, and a kept layer's new settings. */
  prompt: { stillMs: 0, latestMs: 0, burst: 10, everyMs: 15 * MINUTE_MS },
  usual: { stillMs: 2000, latestMs: 30_000, burst: 30, everyMs: 5 * MINUTE_MS },
  /** What its source will soon send again, such as a sensor's reading. */
  lazy: { stillMs: 15 * MINUTE_MS, latestMs: 15 * MINUTE_MS, burst: 1, everyMs: 15 * MINUTE_MS },
} satisfies Record<string, Pace>;

export type Urgency = keyof typeof PACES;

/** The unsaved changes of one urgency. */
class Backlog {
  changes?: { firstMs: number; lastMs: number };
  /** When the whole burst may be written again. */
  private restedAtMs = -Infinity;

  constructor(private readonly pace: Pace) {}

  get dueAtMs(): number {
    if (!this.changes) return Infinity;
    const { stillMs, latestMs, burst, everyMs } = this.pace;
    const wantedAtMs = Math.min(this.changes.lastMs + stillMs, this.changes.firstMs + latestMs);
    return Math.max(wantedAtMs, this.restedAtMs - (burst - 1) * everyMs);
  }

  note(nowMs: number): void {
    (this.changes ??= { firstMs: nowMs, lastMs: nowMs }).lastMs = nowMs;
  }

  charge(nowMs: number): void {
    this.restedAtMs = Math.max(this.restedAtMs, nowMs) + this.pace.everyMs;
  }
}

export class Schedule {
  private readonly backlogs = new Map<Urgency, Backlog>();
  private timer?: { atMs: number; cancel: Cancel };

  constructor(
    private readonly clock: Clock,
    private readonly save: () => void,
  ) {}

  get hasChanges(): boolean {
    return [...this.backlogs.values()].some((backlog) => backlog.changes);
  }

  isWaiting(urgency: Urgency): boolean {
    return this.backlogs.get(urgency)?.changes !== undefined;
  }

  note(urgency: Urgency): void {
    const backlog = this.backlogs.get(urgency) ?? new Backlog(PACES[urgency]);
    this.backlogs.set(urgency, backlog);
    backlog.note(this.clock.now());
    // A timer that is early enough is left as it is, and looks again when it fires.
    if (backlog.dueAtMs < (this.timer?.atMs ?? Infinity)) this.wakeAt(backlog.dueAtMs);
  }

  /** Forgets every change so far. If they cost a write, it counts against those that were due. */
  clear({ written }: { written: boolean }): void {
    const nowMs = this.clock.now();
    for (const backlog of this.backlogs.values()) {
      if (written && backlog.dueAtMs <= nowMs) backlog.charge(nowMs);
      backlog.changes = undefined;
    }
    this.timer?.cancel();
    this.timer = undefined;
  }

  private wakeAt(atMs: number): void {
    const look = () => {
      const dueAtMs = Math.min(...Array.from(this.backlogs.values(), (backlog) => backlog.dueAtMs));
      if (dueAtMs > this.clock.now()) this.wakeAt(dueAtMs);
      else this.save();
    };
    this.timer?.cancel();
    this.timer = { atMs, cancel: this.clock.at(atMs, look) };
  }
}
