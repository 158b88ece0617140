import { LedbusError } from "../core/errors";
import type { Lane } from "./lane";

export const MAX_JOBS = 1000;
/** A job stops waiting for earlier light after this long, so that a noisy line cannot hold it for ever. */
const LONGEST_WAIT_FOR_LIGHT_MS = 5000;

export interface Job {
  readonly lane: Lane;
  readonly queuedAtMs: number;
  /** Its place among the messages that change light. */
  readonly stamp: number;
  /** The frame that each strip must have been sent before the job may start. */
  readonly after: Map<Lane, number>;
  /** Does its next part, and after the last passes the result on. Never rejects. */
  run(): Promise<void>;
  fail(error: LedbusError): void;
}

/** Jobs in order of arrival. */
export class JobQueue {
  private jobs: Job[] = [];

  get length(): number {
    return this.jobs.length;
  }

  push(job: Job): void {
    if (this.jobs.length >= MAX_JOBS) {
      throw new LedbusError(
        "QUEUE_FULL",
        `${MAX_JOBS} jobs are already waiting for this interface: send them more slowly`,
      );
    }
    this.jobs.push(job);
  }

  /** Puts a job that has more parts back at the front. */
  resume(job: Job): void {
    this.jobs.unshift(job);
  }

  /** When the first job may start, unless light that is sent meanwhile lets it start sooner. */
  get readyAtMs(): number {
    const job = this.jobs.at(0);
    if (!job || job.lane.driver.paused) return Infinity;
    for (const [lane, version] of job.after) {
      if (!lane.driver.paused && !lane.gap.hasShownAll(version))
        return job.queuedAtMs + LONGEST_WAIT_FOR_LIGHT_MS;
    }
    return -Infinity;
  }

  shift(): Job | undefined {
    return this.jobs.shift();
  }

  /** No job waits for this strip's light any more. */
  forget(lane: Lane): void {
    for (const job of this.jobs) job.after.delete(lane);
  }

  /** Fails the waiting jobs of one strip, or of all. */
  fail(error: LedbusError, lane?: Lane): void {
    const affected = (job: Job) => !lane || job.lane === lane;
    const failed = this.jobs.filter(affected);
    this.jobs = this.jobs.filter((job) => !affected(job));
    for (const job of failed) job.fail(error);
  }
}
