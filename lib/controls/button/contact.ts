/** A contact must stay open this long to count as released. They bounce for 20 ms at worst. */
const DEBOUNCE_MS = 40;
/** A longer press is a hold. */
const HOLD_MS = 500;
/** A polled input repeats "pressed". After a longer silence it is a new press, and the release was lost. */
const REPEAT_MS = 1500;

export type Gesture = "tap" | "hold" | "release";

interface Press {
  readonly topic: string;
  readonly atMs: number;
  /** How many presses before it had no release. */
  readonly lost: number;
  heardAtMs: number;
  /** While the contact is open, and may yet bounce back. */
  openedAtMs: number;
  isHeld: boolean;
}

/** Turns the closing and opening of a push button's contact into gestures. */
export class Contact {
  private press?: Press;

  get isPressed(): boolean {
    return this.press !== undefined;
  }

  get dueAtMs(): number {
    const { press } = this;
    if (!press) return Infinity;
    if (press.openedAtMs < Infinity) return press.openedAtMs + DEBOUNCE_MS;
    // A contact that is stuck, and polled slowly, would otherwise ramp up and down for ever.
    return press.isHeld || press.lost > 1 ? Infinity : press.atMs + HOLD_MS;
  }

  /** Returns whether a new press has begun. */
  close(topic: string, nowMs: number): boolean {
    const before = this.press?.topic === topic ? this.press : undefined;
    if (before && (before.openedAtMs < Infinity || nowMs < before.heardAtMs + REPEAT_MS)) {
      before.heardAtMs = nowMs;
      before.openedAtMs = Infinity;
      return false;
    }
    const lost = before ? before.lost + 1 : 0;
    this.press = { topic, atMs: nowMs, lost, heardAtMs: nowMs, openedAtMs: Infinity, isHeld: false };
    return true;
  }

  open(topic: string, nowMs: number): void {
    const { press } = this;
    if (press?.topic === topic) press.openedAtMs = Math.min(press.openedAtMs, nowMs);
  }

  /** Call when the remote has named the gesture itself. */
  forget(): void {
    this.press = undefined;
  }

  /** The gesture that has become certain by now, if one has. */
  gestureAt(nowMs: number): Gesture | undefined {
    const { press } = this;
    if (!press || nowMs < this.dueAtMs) return undefined;
    if (press.openedAtMs === Infinity) {
      press.isHeld = true;
      return "hold";
    }
    this.press = undefined;
    return press.isHeld || press.openedAtMs > press.atMs + HOLD_MS ? "release" : "tap";
  }
}
