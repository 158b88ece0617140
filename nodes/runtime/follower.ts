import type { Node, NodeAPI } from "node-red";
import { LedbusError, type Strip } from "../../lib";
import { toLedbusError } from "../../lib/core/errors";
import type { Definition } from "./config";
import { type Site, siteOf } from "./site";
import { showStatus } from "./status";

/** Messages that may wait for a deploy to end or a chain to be counted, which takes a few seconds at most. */
const MAX_EARLY_MESSAGES = 10_000;

/** A node's hold on what it drives, through every deploy. It keeps the node's status true. */
export class Follower {
  /** Shows how the node's last message ended. */
  report: (error?: LedbusError) => void = () => {};
  private readonly site: Site;
  private light?: Strip | LedbusError;
  private early = 0;
  private closed = false;

  /** `start` runs for each light that the node gets. If it throws, the node answers every message with that error. */
  constructor(
    RED: NodeAPI,
    node: Node,
    definition: Definition,
    start?: (light: Strip, signal: AbortSignal) => void,
  ) {
    node.on("close", () => void (this.closed = true));
    this.site = siteOf(RED);
    this.site.follow(node, definition, (light, signal) => {
      this.light = light;
      try {
        if (!(light instanceof LedbusError)) start?.(light, signal);
      } catch (cause) {
        this.light = toLedbusError(cause, "INVALID_CONFIG");
        node.error(this.light.message);
      }
      this.report = showStatus(node, this.light, signal);
    });
  }

  /** The light for one message: at once if it is ready, so that the message costs no turn. */
  get(): Strip | Promise<Strip> {
    return this.isComing || this.present.counting ? this.wait() : this.present;
  }

  /** Whether the running deploy may yet give the node another light. */
  private get isComing(): boolean {
    const { light, site } = this;
    return site.deploying && (!light || light instanceof LedbusError || light.closed);
  }

  private get present(): Strip {
    if (this.closed || !this.light) throw new LedbusError("CLOSED", "the flows are not running");
    if (this.light instanceof LedbusError) throw this.light;
    return this.light;
  }

  private async wait(): Promise<Strip> {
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
