import type { Clock } from "../core/clock";
import { LedbusError } from "../core/errors";
import { Connection } from "./connection";
import type { Bus, Chore } from "./driver";
import { type Job, JobQueue } from "./jobs";
import type { Lane } from "./lane";
import type { Line } from "./line";

/**
 * A job or chore ends when it has sent nothing for this long. Every command has its own, shorter time-out, and
 * honest work can take minutes on a slow link, so the deadline moves on while the wire is in use.
 */
const DEADLINE_MS = 30_000;
/** After a job or a chore, the others get as much of the line as it took, within these bounds. */
const CREDIT_MS = { least: 1, most: 250 };
/** How long a closing strip may take to send the light it still owes: two tear-free frames of 128 lamps, twice over. */
const CLOSING_GRACE_MS = 4000;

const NO_CHORES: readonly Chore[] = [];

/** The grid of moving light, unless the bus has its own. */
const FRAME_MS = 16;

type Work<T> = () => Promise<T>;

/** Shares one line between the light of its strips, their jobs and their upkeep. */
export class Engine {
  readonly connection: Connection;
  readonly jobs = new JobQueue();
  /** Counts the messages that change light, which orders them and the jobs among each other. */
  stamp = 0;
  /** The stamp of the running job or chore. */
  jobStamp = 0;
  /** In the order of their next turn. */
  private lanes: Lane[] = [];
  /** Line time that light may use before anything else, and that light and jobs may use before the next chore. */
  private creditMs = { light: 0, lightAndJobs: 0 };
  private wakeUp?: () => void;

  constructor(
    private readonly bus: Bus,
    readonly clock: Clock,
  ) {
    this.connection = new Connection(bus, clock);
    this.connection.on("change", () => this.answerWhileOffline());
  }

  add(lane: Lane): void {
    this.lanes.push(lane);
    this.connection.start((line) => this.serve(line));
    this.wake();
  }

  /** Fails the strip's waiting jobs, lets its light and its running job finish, and forgets it. */
  async remove(lane: Lane, closed: LedbusError): Promise<void> {
    this.jobs.fail(closed, lane);
    const { state } = this.connection;
    if (state === "online" || (state === "connecting" && lane.receipts.size > 0)) await this.drain(lane);
    this.jobs.fail(closed, lane);
    this.jobs.forget(lane);
    lane.receipts.fail(closed);
    lane.gap.reach = 0;
    this.lanes = this.lanes.filter((other) => other !== lane);
    this.wake();
  }

  /** The error for everything asked of an interface that no waiting will bring online. */
  get refusal(): LedbusError | undefined {
    const { error } = this.connection;
    return error?.code === "INVALID_CONFIG" || error?.code === "UNSUPPORTED" ? error : undefined;
  }

  /** Runs work alone on the line, after the jobs and the light that came before it. It is never repeated. */
  run<T>(lane: Lane, work: Work<T>): Promise<T> {
    return this.runInParts(lane, [work]);
  }

  /** One job that lets light and chores, but no other job, come between its parts. Resolves as its last part does. */
  runInParts<T>(lane: Lane, parts: readonly Work<T>[]): Promise<T> {
    return new Promise((resolve, reject) => {
      this.checkOpen(lane);
      let done = 0;
      const next = (result: T) => (++done < parts.length ? this.jobs.resume(job) : resolve(result));
      const job: Job = {
        lane,
        queuedAtMs: this.clock.now(),
        stamp: this.stamp,
        after: new Map(this.lanes.map((each) => [each, each.latestVersion])),
        run: () => this.complete(parts[done]).then(next, reject),
        fail: reject,
      };
      this.jobs.push(job);
      this.wake();
    });
  }

  /** Throws once the strip has been removed, which a long job can outlast. */
  checkOpen(lane: Lane): void {
    if (!this.lanes.includes(lane)) throw new LedbusError("CLOSED", "the strip was closed");
  }

  /** The place of a new message among those that change light. */
  newStamp(): number {
    return ++this.stamp;
  }

  /** Moving light is drawn on a grid, so that the strips of an interface stay in step. */
  tickAfter(timeMs: number): number {
    const { frameMs = FRAME_MS } = this.bus;
    // With a third of a millisecond in `frameMs`, a tick itself can divide to just under its number.
    return (Math.floor(timeMs / frameMs + 1e-6) + 1) * frameMs;
  }

  /** Call when there may be something new to do. */
  wake(): void {
    this.answerWhileOffline();
    this.wakeUp?.();
    this.wakeUp = undefined;
  }

  /** A job has not been sent until its last byte has left. */
  private async complete<T>(work: Work<T>): Promise<T> {
    const { line } = this.connection;
    const result = await work();
    await line.quiet();
    return result;
  }

  private answerWhileOffline(): void {
    const { state, error } = this.connection;
    if (state !== "offline") return;
    const { refusal } = this;
    if (this.jobs.length > 0) {
      this.jobs.fail(refusal ?? new LedbusError("OFFLINE", `the interface is offline: ${error?.message}`));
    }
    for (const { receipts } of this.lanes) {
      if (refusal) receipts.fail(refusal);
      else receipts.defer();
    }
  }

  private async serve(line: Line): Promise<never> {
    this.creditMs = { light: 0, lightAndJobs: 0 };
    for (;;) {
      await (this.bus.room?.() ?? line.room());
      line.check();
      const turn = this.takeTurn(line);
      if (turn) await turn;
    }
  }

  /** Runs for every step of light, so it makes no lists, and no promise for a turn that is over at once. */
  private takeTurn(line: Line): Promise<void> | void {
    const nowMs = this.clock.now();
    const urgent = this.firstChore(false);
    const isUrgent = urgent !== undefined && urgent.dueAtMs <= nowMs;
    for (const lane of this.lanes) if (!lane.driver.paused) lane.refresh(nowMs);
    const behind = this.lanes.find(isBehind);

    if (behind && this.creditMs.light > 0) return this.sendLight(line, behind);
    if (isUrgent && this.creditMs.lightAndJobs <= 0) return this.runChore(line, urgent);
    const job = this.jobs.readyAtMs <= nowMs ? this.jobs.shift() : undefined;
    if (job) return this.runJob(line, job);
    if (behind) return this.sendLight(line, behind);
    if (isUrgent) return this.runChore(line, urgent);
    const idle = this.firstChore(true);
    if (idle && idle.dueAtMs <= nowMs) return this.runChore(line, idle);

    // Credit is for those who were kept waiting, and is not saved up.
    this.creditMs = { light: 0, lightAndJobs: 0 };
    let wakeAtMs = Math.min(this.jobs.readyAtMs, dueAtMs(urgent), dueAtMs(idle));
    for (const lane of this.lanes) if (!lane.driver.paused) wakeAtMs = Math.min(wakeAtMs, lane.nextFrameAtMs);
    return this.sleep(line, wakeAtMs);
  }

  /** The chore that is due first, among those that give way to light and jobs or among the others. */
  private firstChore(whenIdle: boolean): Chore | undefined {
    let first: Chore | undefined;
    for (const chore of this.bus.chores ?? NO_CHORES) first = sooner(first, chore, whenIdle);
    for (const { driver } of this.lanes) first = sooner(first, driver.chore, whenIdle);
    return first;
  }

  private async runChore(line: Line, chore: Chore): Promise<void> {
    this.jobStamp = this.stamp;
    const startMs = line.freeAtMs;
    await this.transact(line, chore);
    const costMs = costSince(line, startMs);
    this.creditMs = { light: costMs, lightAndJobs: 2 * costMs };
  }

  private async runJob(line: Line, job: Job): Promise<void> {
    this.jobStamp = job.stamp;
    const startMs = line.freeAtMs;
    await this.transact(line, job);
    this.creditMs.light = costSince(line, startMs);
    this.creditMs.lightAndJobs -= this.creditMs.light;
  }

  private sendLight(line: Line, lane: Lane): Promise<void> | void {
    if (this.lanes.at(-1) !== lane) this.lanes = [...this.lanes.filter((other) => other !== lane), lane];
    const startMs = line.freeAtMs;
    const step = lane.driver.step();
    return step ? step.then(() => this.chargeLight(line, startMs)) : this.chargeLight(line, startMs);
  }

  private chargeLight(line: Line, startMs: number): void {
    const costMs = costSince(line, startMs);
    this.creditMs.light -= costMs;
    this.creditMs.lightAndJobs -= costMs;
  }

  /** Work that overruns cannot be stopped half way, so it takes the connection with it. */
  private async transact(line: Line, work: Job | Chore): Promise<void> {
    const watch = (bookedMs: number) =>
      this.clock.at(this.clock.now() + DEADLINE_MS, () => {
        if (line.bookedMs > bookedMs) cancel = watch(line.bookedMs);
        else line.fail(new LedbusError("TIMEOUT", `a job made no progress for ${DEADLINE_MS / 1000} s`));
      });
    let cancel = watch(line.bookedMs);
    await work.run().finally(() => cancel());
  }

  private sleep(line: Line, wakeAtMs: number): Promise<void> {
    return line.wait((resolve) => {
      this.wakeUp = resolve;
      return wakeAtMs < Infinity ? this.clock.at(wakeAtMs, resolve) : undefined;
    });
  }

  private drain(lane: Lane): Promise<void> {
    return new Promise((resolve) => {
      const cancel = this.clock.at(this.clock.now() + CLOSING_GRACE_MS, resolve);
      const finish = () => {
        cancel();
        resolve();
      };
      this.run(lane, () => Promise.resolve())
        .then(() => lane.delivery())
        .then(finish, finish);
    });
  }
}

const isBehind = (lane: Lane) => lane.gap.size > 0 && !lane.driver.paused;

const dueAtMs = (chore?: Chore) => chore?.dueAtMs ?? Infinity;

function sooner(first: Chore | undefined, chore: Chore | undefined, whenIdle: boolean): Chore | undefined {
  return (chore?.whenIdle ?? false) === whenIdle && dueAtMs(chore) < dueAtMs(first) ? chore : first;
}

/** The line time that a turn counts for, which began when the line was free at `startMs`. */
function costSince(line: Line, startMs: number): number {
  return Math.min(CREDIT_MS.most, Math.max(CREDIT_MS.least, line.freeAtMs - startMs));
}
