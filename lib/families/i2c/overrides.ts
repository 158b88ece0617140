import { isList, parseInteger, refuse } from "../../core/values";
import type { StripContext } from "../../device/family";
import { MAX_STEPS, type Steps, totalMilliamps, toWord } from "./registers";
import type { I2cStrip } from "./strip";

/**
 * Channels that were given a current, each with its place among the messages. A colour channel keeps it
 * until a later message names the pixel; the spare channel keeps it for good.
 */
export class Overrides {
  private readonly byChannel = new Map<number, { steps: number; stamp: number }>();

  constructor(
    private readonly strip: I2cStrip,
    private readonly context: StripContext,
  ) {
    if (!context.restore) return;
    const channels = Array.from({ length: strip.chip.channelCount }, (_, channel) => channel);
    const dump = () => channels.map((channel) => this.get(channel) ?? null);
    const stored = context.store.section("i2cSteps", parseStored, dump) ?? [];
    const total = totalMilliamps(channels.map((channel) => stored[channel] ?? 0));
    // The limit may have been lowered since.
    if (total > context.port.limitMilliamps) return;
    for (const channel of channels) {
      const steps = stored[channel];
      if (typeof steps === "number") this.byChannel.set(channel, { steps, stamp: 0 });
    }
  }

  /** The place of the latest message for this chip, whether of colour or of current. */
  get latestStamp(): number {
    return Math.max(
      this.context.port.stampOf(0),
      ...Array.from(this.byChannel.values(), ({ stamp }) => stamp),
    );
  }

  get(channel: number): number | undefined {
    const override = this.byChannel.get(channel);
    const overtaken =
      this.strip.outputs.includes(channel) && (override?.stamp ?? 0) < this.context.port.stampOf(0);
    return overtaken ? undefined : override?.steps;
  }

  /** Leaves alone a channel that a later message has set. */
  set(named: ReadonlyMap<number, number>, stamp: number): void {
    const { port, baseSteps } = this.strip;
    for (const [channel, steps] of named) {
      if ((this.byChannel.get(channel)?.stamp ?? 0) <= stamp) this.byChannel.set(channel, { steps, stamp });
    }
    if (port.isAsked(0) && this.setsColour) this.holdColour(baseSteps);
    this.context.store.saveSoon();
    this.reconcile();
  }

  /**
   * Makes the base light the nearest to these currents, so that `dim` and scenes go on from them.
   * Where there is no colour yet, the other channels keep what the chip holds, once that is known.
   */
  reconcile(): void {
    const { port, present } = this.strip;
    if (!port.isAsked(0)) {
      if (this.byChannel.size === 0 || !present) return;
      this.holdColour(present);
    }
    this.fitLimit();
    if (this.setsColour) port.match(0, this.strip.decode(toWord(this.steps)));
    port.lightChanged();
  }

  /** 0 for a channel that has no current of its own. */
  private get steps(): Steps {
    return Array.from({ length: this.strip.chip.channelCount }, (_, channel) => this.get(channel) ?? 0);
  }

  private get setsColour(): boolean {
    return this.strip.outputs.some((channel) => this.has(channel));
  }

  private has(channel: number): boolean {
    return this.get(channel) !== undefined;
  }

  /** Keeps the colour channels that nobody named at these currents, whatever the dimmer and the limit do next. */
  private holdColour(steps: Steps): void {
    const { port, outputs } = this.strip;
    for (const channel of outputs) {
      if (!this.has(channel)) this.byChannel.set(channel, { steps: steps[channel], stamp: port.stampOf(0) });
    }
  }

  /** A raw command may have passed the limit, which then scales all channels alike. */
  private fitLimit(): void {
    const share = this.strip.port.limitMilliamps / totalMilliamps(this.steps);
    if (share >= 1) return;
    for (const override of this.byChannel.values()) override.steps = Math.floor(override.steps * share);
  }
}

function parseStored(stored: unknown): (number | null)[] {
  if (!isList(stored)) throw refuse("the currents", "a list with the steps of each channel", stored);
  return stored.map((steps) =>
    steps === null ? null : parseInteger(steps, "a current", { min: 0, max: MAX_STEPS }),
  );
}
