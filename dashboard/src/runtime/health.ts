/** The health checks of an overview's strips. */
import type { PixelReading, Reading, ReadOptions, Strip } from "../../../lib";
import { messageOf } from "../../../lib/core/errors";
import type { ChainHealth, Stretch } from "../protocol";
import { runsOf } from "../shrink";

const MOST_STRETCHES = 120;

interface Check {
  running?: Promise<void>;
  endedAtMs?: number;
  chain?: ChainHealth;
  /** Why it could not be made. */
  failure?: string;
}

export class HealthChecks {
  private readonly checks = new WeakMap<Strip, Check>();

  constructor(
    /** 0 for never by itself. */
    private readonly everyMs: number,
    private readonly options: Partial<ReadOptions>,
  ) {}

  /** What the last check found. Starts the next if it is due, so that checks run only while someone asks. */
  latest(strip: Strip): Pick<Check, "chain" | "failure"> {
    const check = this.checkOf(strip);
    const ageMs = performance.now() - (check.endedAtMs ?? -Infinity);
    // A link that is still opening, as after a deploy, would cost a whole pause without a result.
    const isDue = this.everyMs > 0 && ageMs >= this.everyMs && strip.status.state === "online";
    if (isDue) void this.run(strip);
    return check;
  }

  /** Joins a check that is running, so that no number of browsers can fill the line. Never rejects. */
  run(strip: Strip): Promise<void> {
    const check = this.checkOf(strip);
    return (check.running ??= strip
      .read("health", this.options)
      .then((reading) => ({ chain: chainOf(reading, strip.count), failure: undefined }))
      .catch((error: unknown) => ({ chain: undefined, failure: messageOf(error) }))
      .then(
        (found) => void Object.assign(check, found, { running: undefined, endedAtMs: performance.now() }),
      ));
  }

  private checkOf(strip: Strip): Check {
    const check = this.checks.get(strip) ?? {};
    this.checks.set(strip, check);
    return check;
  }
}

/** Nothing for a strip whose LEDs tell no temperature. */
export function chainOf({ pixels }: Reading, count: number): ChainHealth | undefined {
  const hottest = hottestOf(pixels);
  if (!hottest) return undefined;
  const byIndex = new Map(pixels.map((pixel) => [pixel.index, pixel]));
  const stretches = runsOf(count, MOST_STRETCHES).map(([first, end]): Stretch => {
    const answers = Array.from({ length: end - first }, (_, i) => byIndex.get(first + i) ?? []).flat();
    const failing = answers.some(({ ok }) => ok === false);
    return { first, last: end - 1, celsius: hottestOf(answers)?.celsius, failing };
  });
  return { count, answering: pixels.length, hottest, stretches };
}

function hottestOf(pixels: readonly PixelReading[]): ChainHealth["hottest"] {
  let hottest: ChainHealth["hottest"];
  for (const { index, celsius } of pixels)
    if (typeof celsius === "number" && (!hottest || celsius > hottest.celsius)) hottest = { index, celsius };
  return hottest && { index: hottest.index, celsius: Math.round(hottest.celsius) };
}
