import { isDeepStrictEqual } from "node:util";
import type { NodeMessage } from "node-red";
import { LedbusError, type Lighting } from "../../lib";
import { toLedbusError } from "../../lib/core/errors";
import type { Report } from "./monitor-reports";
import type { Site } from "./site";

const SHORTEST_POLL_MS = 20;

export interface MonitorPace {
  /** The least time between two reports of the light. */
  readonly intervalMs: number;
  /** How long the light must stay the same before it is reported; 0 to report it on the way. */
  readonly settleMs: number;
}

export interface MonitorOutput {
  readonly site: Pick<Site, "deploying" | "settled">;
  send(message: NodeMessage): void;
  /** Called when a report can no longer be read, and with nothing when all can again. */
  trouble(error?: LedbusError): void;
}

/** Sends the reports of a strip or an area as they change. Each is read as it is sent. */
export class Monitor {
  /** Resolves once the lighting is ready, and the first reports are out. */
  private readonly started: Promise<void>;
  private readonly last = new Map<Report, unknown>();
  /** What each report of the light read last, sent or not. */
  private readonly seen = new Map<Report, unknown>();
  private readonly failing = new Set<Report>();
  private afterDeploy?: Promise<void>;
  private timer?: NodeJS.Timeout;
  private flushedAtMs = -Infinity;

  constructor(
    private readonly lighting: Lighting,
    private readonly reports: readonly Report[],
    private readonly pace: MonitorPace,
    private readonly output: MonitorOutput,
    private readonly closed: AbortSignal,
  ) {
    // A turn later, so that the nodes this one is wired to exist.
    const nextTurn = () => new Promise((resolve) => setImmediate(resolve));
    this.started = lighting
      .ready()
      .then(nextTurn)
      .then(() => (closed.aborted ? undefined : this.watch(closed)));
  }

  /** Every report, changed or not. */
  async present(): Promise<NodeMessage[]> {
    await this.started;
    if (this.closed.aborted) throw new LedbusError("CLOSED", "the monitor was closed");
    const states = this.reports.map((report) => report.read());
    return this.reports.map((report, i) => this.toMessage(report, states[i]));
  }

  private watch(closed: AbortSignal): void {
    const { lighting, reports } = this;
    const immediate = reports.filter((report) => !report.throttled && !report.polled);
    const onStatus = () => immediate.forEach((report) => this.sendIfChanged(report));
    const onLight = () => this.flushSoon();
    lighting.on("faults", onStatus).on("status", onStatus);
    if (reports.some((report) => report.throttled)) lighting.on("light", onLight);
    closed.addEventListener("abort", () => {
      clearTimeout(this.timer);
      lighting.off("light", onLight).off("faults", onStatus).off("status", onStatus);
    });
    this.flush();
    for (const report of reports) if (report.polled) this.poll(report, closed);
  }

  private poll(report: Report, closed: AbortSignal): void {
    const periodMs = Math.max(report.periodMs ?? this.pace.intervalMs, SHORTEST_POLL_MS);
    const timer = setInterval(() => this.sendIfChanged(report), periodMs);
    closed.addEventListener("abort", () => clearInterval(timer));
    this.sendIfChanged(report);
  }

  /** Never at once: the rest of a burst of messages would overtake the report on its way. */
  private flushSoon(): void {
    const pauseMs = Math.max(this.pace.intervalMs, this.pace.settleMs);
    const waitMs = Math.max(0, this.flushedAtMs + pauseMs - performance.now());
    this.timer ??= setTimeout(() => this.flush(), waitMs);
  }

  private flush(): void {
    this.timer = undefined;
    this.flushedAtMs = performance.now();
    for (const report of this.reports) if (!report.polled) this.sendIfChanged(report);
  }

  /** A target can lie beyond a chain that was counted short. The other reports then matter all the more. */
  private sendIfChanged(report: Report): void {
    if (this.output.site.deploying) return this.sendAfterDeploy();
    let state: unknown;
    try {
      state = report.read();
    } catch (cause) {
      if (this.failing.size === 0) this.output.trouble(toLedbusError(cause, "INVALID_INPUT"));
      this.failing.add(report);
      return;
    }
    if (this.failing.delete(report) && this.failing.size === 0) this.output.trouble();
    if (this.isMoving(report, state)) {
      // A slider has moved too, so it needs the report even if the light ends where it began.
      this.last.delete(report);
      this.flushSoon();
    } else if (!isDeepStrictEqual(state, this.last.get(report))) {
      this.output.send(this.toMessage(report, state));
    }
  }

  /** A deploy takes an area's members away for a moment, which is neither a fault nor a change of its light. */
  private sendAfterDeploy(): void {
    this.afterDeploy ??= this.output.site.settled().then(() => {
      this.afterDeploy = undefined;
      if (this.closed.aborted) return;
      clearTimeout(this.timer);
      this.flush();
    });
  }

  /** Compares looks rather than counting changes, so that a busy zone does not silence its neighbours. */
  private isMoving(report: Report, state: unknown): boolean {
    if (!report.throttled || this.pace.settleMs === 0) return false;
    const before = this.seen.get(report) ?? state;
    this.seen.set(report, state);
    return !isDeepStrictEqual(state, before);
  }

  private toMessage(report: Report, state: unknown): NodeMessage {
    const payload = report.toPayload?.(state, this.last.get(report)) ?? state;
    this.last.set(report, state);
    const source = { [this.lighting.surface.kind]: this.lighting.name };
    // Flows change the messages they get.
    return { ...report.envelope, ...source, payload: structuredClone(payload) };
  }
}
