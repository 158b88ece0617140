import { randomBytes } from "node:crypto";
import type { Cancel, Clock } from "../../core/clock";

/** Node-RED waits at least 5 s before it connects again, so every break costs a beat. */
const BEAT_MS = 4000;
/** While none returns. They then go no further than `mqtt out`. */
const RETRY_MS = 500;
/** Another sender counts as gone after this much silence. */
const RIVAL_MS = 3 * BEAT_MS;

/** One for the process, so that a beat from before a deploy is not taken for another's. */
const PROCESS = randomBytes(6).toString("hex");

export interface HeartbeatOptions {
  readonly send: (payload: string) => void;
  /** The broker is there, and anything sent before now may have been lost. */
  readonly onConnect: () => void;
  readonly sender?: string;
}

/**
 * Node-RED's MQTT nodes do not tell a flow of their connection, and drop what they cannot send. So numbered beats go
 * round through the broker, and one that is missing shows a break.
 */
export class Heartbeat {
  isConnected = false;
  private readonly sender: string;
  private sent = 0;
  private heard = 0;
  private sentAtMs = -Infinity;
  private rivalAtMs = -Infinity;
  private cancel?: Cancel;

  constructor(
    private readonly clock: Clock,
    private readonly options: HeartbeatOptions,
  ) {
    this.sender = options.sender ?? PROCESS;
  }

  /** Whether another program beats on the same topic. */
  get hasRival(): boolean {
    return this.clock.now() < this.rivalAtMs + RIVAL_MS;
  }

  /** Takes the connection for broken, until a beat returns. */
  restart(): void {
    this.isConnected = false;
    // The number that is left out makes the next beat follow a break.
    this.heard = this.sent++;
    this.beat();
  }

  hear(payload: string): void {
    const [, sender, number] = /^(\w+) (\d+)$/.exec(payload) ?? [];
    if (!sender) return;
    if (sender !== this.sender) return void (this.rivalAtMs = this.clock.now());
    const beat = Number(number);
    if (beat <= this.heard || beat > this.sent) return;
    const followsBreak = beat > this.heard + 1;
    this.heard = beat;
    this.isConnected = true;
    // A slow broker has yet to return the later beats, which must get the full time too.
    this.schedule();
    if (followsBreak) this.options.onConnect();
  }

  /** Beats that are still on their way are ignored. */
  stop(): void {
    this.heard = this.sent;
    this.cancel?.();
  }

  private beat(): void {
    this.sentAtMs = this.clock.now();
    this.schedule();
    this.options.send(`${this.sender} ${++this.sent}`);
  }

  private schedule(): void {
    this.cancel?.();
    this.cancel = this.clock.at(this.sentAtMs + (this.isConnected ? BEAT_MS : RETRY_MS), () => {
      if (this.heard < this.sent) this.isConnected = false;
      this.beat();
    });
  }
}
