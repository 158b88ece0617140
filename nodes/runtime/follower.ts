import type { Node, NodeAPI } from "node-red";
import { Area, LedbusError, type Lighting } from "../../lib";
import { toLedbusError } from "../../lib/core/errors";
import { type Site, siteOf, type Wish } from "./site";
import { type Activity, showStatus } from "./status";

/** Messages that may wait for a deploy to end or a chain to be counted, which takes a few seconds at most. */
const MAX_EARLY_MESSAGES = 10_000;

export interface FollowerOptions extends Pick<Wish, "strip" | "area"> {
  /** Runs for each lighting that the node gets. If it throws, the node answers every message with that error. */
  readonly start: (lighting: Lighting, signal: AbortSignal) => void;
  readonly keep?: () => string | undefined;
  readonly activity?: Activity;
}

/** A node's hold on the strip or area that it drives, through every deploy. It keeps the node's status true. */
export class Follower {
  /** Or the reason why it has none. Undefined until the flows have started. */
  lighting?: Lighting | LedbusError;
  /** Shows how the node's last message ended. */
  report: (error?: LedbusError) => void = () => {};
  private readonly site: Site;
  private early = 0;
  private closed = false;

  constructor(RED: NodeAPI, node: Node, { strip, area, start, keep, activity }: FollowerOptions) {
    let keptName: string | undefined;
    const use: Wish["use"] = (lighting, signal) => {
      try {
        this.lighting = lighting;
        keptName = keep?.();
        if (!(lighting instanceof LedbusError)) start(lighting, signal);
      } catch (cause) {
        this.lighting = toLedbusError(cause, "INVALID_CONFIG");
        node.error(this.lighting.message);
      }
      this.report = showStatus(
        node,
        this.lighting,
        signal,
        this.lighting === lighting ? activity : undefined,
      );
    };
    node.on("close", () => void (this.closed = true));
    this.site = siteOf(RED);
    this.site.follow(node, { strip, area, use, keeps: () => keptName });
  }

  /** The lighting for one message: at once if it is ready, so that the message costs no turn. */
  get(): Lighting | Promise<Lighting> {
    return this.isComing || this.present.counting ? this.wait() : this.present;
  }

  /** Whether the running deploy may yet give the node a lighting, or give its area back a member. */
  private get isComing(): boolean {
    const { lighting, site } = this;
    if (!site.deploying) return false;
    if (!lighting || lighting instanceof LedbusError || lighting.closed) return true;
    return lighting instanceof Area && lighting.troubles.some(({ code }) => code === "CLOSED");
  }

  private get present(): Lighting {
    if (this.closed || !this.lighting) throw new LedbusError("CLOSED", "the flows are not running");
    if (this.lighting instanceof LedbusError) throw this.lighting;
    return this.lighting;
  }

  private async wait(): Promise<Lighting> {
    if (this.early >= MAX_EARLY_MESSAGES)
      throw new LedbusError(
        "QUEUE_FULL",
        `${MAX_EARLY_MESSAGES} messages already wait for the light to be ready`,
      );
    this.early++;
    try {
      do await (this.isComing ? this.site.settled() : this.present.ready());
      while (this.isComing || this.present.counting);
      return this.present;
    } finally {
      this.early--;
    }
  }
}
