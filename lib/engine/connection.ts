import { EventEmitter } from "node:events";
import type { Clock } from "../core/clock";
import { LedbusError, toLedbusError } from "../core/errors";
import type { Bus } from "./driver";
import { Line } from "./line";

/** `connecting` is the first attempt only. During later ones the link stays `offline`. */
export type LinkState = "connecting" | "online" | "offline" | "closed";

/** The longest pause still lets light return within 3 s of its device. */
const BACK_OFF_MS = { first: 100, longest: 1000 };
/** A link that dies younger than this does not reset the back-off. */
const STABLE_MS = 2000;

/** Keeps a bus connected, and tells of each change of state once. */
export class Connection extends EventEmitter<{ change: [] }> {
  state: LinkState = "connecting";
  /** Why the link is offline. */
  error?: LedbusError;
  line: Line;
  private closing = false;
  private running?: Promise<void>;

  constructor(
    private readonly bus: Bus,
    private readonly clock: Clock,
  ) {
    super();
    this.line = new Line(clock);
  }

  /** Connects, and calls `serve` for each connection. That must reject soon after its line fails. */
  start(serve: (line: Line) => Promise<never>): void {
    this.running ??= this.keepConnected(serve);
  }

  async close(): Promise<void> {
    this.closing = true;
    this.line.fail(new LedbusError("CLOSED", "the interface was closed"));
    await this.running;
    this.enter("closed");
  }

  private async keepConnected(serve: (line: Line) => Promise<never>): Promise<void> {
    let pauseMs = 0;
    while (!this.closing) {
      const line = (this.line = new Line(this.clock));
      let onlineAtMs = Infinity;
      try {
        await line.until(this.clock.now() + pauseMs);
        await this.bus.connect(line);
        line.check();
        onlineAtMs = this.clock.now();
        this.enter("online");
        await serve(line);
      } catch (cause) {
        const error = toLedbusError(cause, "HARDWARE");
        line.fail(error);
        if (!this.closing) this.enter("offline", error);
      }
      await line.close();
      if (this.clock.now() - onlineAtMs > STABLE_MS) pauseMs = 0;
      pauseMs = Math.min(BACK_OFF_MS.longest, Math.max(BACK_OFF_MS.first, 2 * pauseMs));
    }
  }

  private enter(state: LinkState, error?: LedbusError): void {
    if (state === this.state && error?.message === this.error?.message) return;
    this.state = state;
    this.error = error;
    this.emit("change");
  }
}
