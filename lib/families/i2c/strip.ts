import { hexAndDecimal, toLedbusError } from "../../core/errors";
import { bind, type Commands } from "../../device/commands";
import type { FamilyStrip, Simulation, StripContext } from "../../device/family";
import { DeviceFault } from "../../device/faults";
import type { Reads } from "../../device/reading";
import { NONE } from "../../engine/gap";
import type { DriverPort } from "../../engine/port";
import type { Canvas, Load } from "../../light/canvas";
import type { Rgb } from "../../light/colour";
import type { I2cBus } from "./bus";
import type { Chip } from "./chip";
import { COMMANDS } from "./commands";
import { Currents } from "./currents";
import { Overrides } from "./overrides";
import { channelsFor } from "./planner";
import { readsOf } from "./reads";
import {
  DEFAULT_ADDRESS,
  fromWord,
  MILLIAMPS_PER_STEP,
  type Steps,
  stepsOf,
  totalMilliamps,
  toWord,
} from "./registers";
import { simulate } from "./simulation";

const RETRY_MS = 1000;

/** What a strip leaves to the next one at its address. */
export interface Handover {
  readonly chip: Chip;
  readonly spare?: { readonly channel: number; readonly steps: number };
}

/** One chip as one pixel. Three of its channels make the colour; a fourth is spare, and only currents set it. */
export class I2cStrip implements FamilyStrip {
  readonly name: string;
  readonly port: DriverPort;
  readonly commands: Commands = bind(COMMANDS, this as I2cStrip);
  readonly reads: Reads = readsOf(this);
  readonly features: { currents: Currents } = { currents: new Currents(this) };
  readonly simulation?: Simulation;
  readonly chore = { dueAtMs: -Infinity, run: () => this.refresh() };
  readonly chip: Chip;
  readonly overrides: Overrides;
  /** True until the chip has answered on this connection, or found missing. */
  paused = true;
  /** The stamp of the `shutdown` command, while it holds. */
  shutDownAt?: number;
  /** The spare channel's current until a message sets it. */
  private readonly spareSteps: number;

  constructor(
    private readonly bus: I2cBus,
    context: StripContext,
    { chip, spare }: Handover,
    /** The channels that red, green and blue are wired to. */
    readonly outputs: readonly number[],
    private readonly fullMilliamps: Rgb,
  ) {
    this.name = context.name;
    this.port = context.port;
    this.chip = chip;
    const keepsSpare =
      spare && !outputs.includes(spare.channel) && totalMilliamps([spare.steps]) <= this.port.limitMilliamps;
    this.spareSteps = keepsSpare ? spare.steps : 0;
    this.overrides = new Overrides(this, context);
    this.simulation = bus.simulator && simulate(bus.simulator, this);
    bus.strips.set(chip.address, this);
  }

  get isShutDown(): boolean {
    return this.shutDownAt !== undefined;
  }

  /** Whether the chip is shut down, and no message has brought light since. */
  get staysShutDown(): boolean {
    return (this.shutDownAt ?? -1) >= this.overrides.latestStamp;
  }

  /** What the chip's channels were last given, once it has answered. */
  get present(): Steps | undefined {
    return this.paused || this.port.fault ? undefined : stepsOf(this.chip.channels);
  }

  /** Each channel's current below any effect, once fades have ended. */
  get baseSteps(): Steps {
    const { port } = this;
    return this.stepsFor(port.isAsked(0) ? port.lightAtRest() : undefined);
  }

  get load(): Load {
    const spare = this.stepsFor().find((_, channel) => !this.outputs.includes(channel)) ?? 0;
    return { fullMilliamps: this.fullMilliamps, idleMilliamps: spare * MILLIAMPS_PER_STEP };
  }

  /** Each channel's current for this frame. Without one, a colour channel that nobody has set stays as it is. */
  stepsFor(canvas?: Canvas): number[] {
    const steps = stepsOf(this.chip.channels).map((present, channel) => {
      const override = this.overrides.get(channel);
      const c = this.outputs.indexOf(channel);
      if (c < 0) return override ?? this.spareSteps;
      if (!canvas) return override ?? present;
      return override === undefined || canvas.covered[0] ? canvas.steps(c, this.stepsPerUnit(c)) : override;
    });
    // Rounding to the chip's steps can carry a frame that is just within the limit over it.
    while (canvas && totalMilliamps(steps) > this.port.limitMilliamps) {
      const brightest = this.outputs.reduce((a, b) => (steps[b] > steps[a] ? b : a));
      if (steps[brightest] === 0) break;
      steps[brightest]--;
    }
    return steps;
  }

  encode(canvas: Canvas): number {
    return this.staysShutDown && !canvas.covered[0] ? NONE : toWord(this.stepsFor(canvas));
  }

  decode(word: number): Rgb {
    const steps = fromWord(word, this.chip.channelCount);
    const [red, green, blue] = this.outputs.map((channel, c) => steps[channel] / this.stepsPerUnit(c));
    return [red, green, blue];
  }

  async step(): Promise<void> {
    const { chip, port } = this;
    this.shutDownAt = undefined;
    const next = channelsFor(fromWord(port.gap.wanted[0], chip.channelCount), chip.channels);
    const written = this.transfer(() => chip.show(next));
    port.gap.show(0);
    port.sent([0], written);
    await written.catch(() => {});
  }

  /**
   * Finds out whether the chip is there, and resolves with whether its light was written again. An old colour must not
   * return to a chip that has lost it, so unless the copy is what is wanted now, the light is left to the next step.
   */
  async check(): Promise<boolean> {
    const { chip, port } = this;
    const { gap } = port;
    const word = toWord(stepsOf(chip.channels));
    const rewrites = !this.paused && !this.isShutDown && gap.wanted[0] === word && gap.shown[0] === word;
    this.chore.dueAtMs = port.clock.now() + this.bus.refreshMs;
    try {
      if (this.isShutDown) await chip.shutDown();
      else if (rewrites) await chip.rewrite();
      else {
        await chip.greet();
        if (this.paused || gap.wanted[0] !== NONE) gap.show(0, NONE);
      }
      port.setReach(1);
    } catch (error) {
      this.lose(error);
    } finally {
      this.paused = false;
    }
    if (!port.isAsked(0)) this.overrides.reconcile();
    return rewrites && !port.fault;
  }

  /** Checks the chip before anything else is sent to it. */
  restart(): void {
    this.chip.lose();
    this.paused = true;
    this.chore.dueAtMs = -Infinity;
  }

  /** Runs transfers with the chip. If one fails, the chip counts as missing until it answers again. */
  transfer<T>(transfers: () => Promise<T>): Promise<T> {
    return transfers().catch((error: unknown) => {
      throw this.lose(error);
    });
  }

  detach(): void {
    const { chip, bus } = this;
    if (this.isShutDown) chip.channels = { ...chip.channels, enable: 0 };
    const steps = stepsOf(chip.channels);
    const channel = steps.findIndex((_, each) => !this.outputs.includes(each));
    bus.handovers.set(chip.address, {
      chip,
      spare: channel < 0 ? undefined : { channel, steps: steps[channel] },
    });
    bus.strips.delete(chip.address);
  }

  /** A chip that is shut down has no light to lose, and is left in peace unless it is missing. */
  private async refresh(): Promise<void> {
    const { port } = this;
    if (this.isShutDown && !this.paused && !port.fault)
      this.chore.dueAtMs = port.clock.now() + this.bus.refreshMs;
    else await this.check();
  }

  private lose(cause: unknown): DeviceFault {
    this.bus.line.check();
    const { code, message } = toLedbusError(cause, "HARDWARE");
    const { address } = this.chip;
    const hint = address === 30 ? `. Did you mean ${hexAndDecimal(DEFAULT_ADDRESS)}?` : "";
    const text = `no chip answers at ${hexAndDecimal(address)}: check its address, wiring and supply${hint}`;
    const fault = new DeviceFault(
      code,
      code === "NACK" ? { kind: "missing", text } : { kind: "hardware", text: message },
    );

    this.chip.lose();
    this.port.redraw();
    this.port.gap.show(0, NONE);
    this.port.setReach(0, fault);
    this.chore.dueAtMs = this.port.clock.now() + Math.min(RETRY_MS, this.bus.refreshMs);
    return fault;
  }

  private stepsPerUnit(colour: number): number {
    return this.fullMilliamps[colour] / MILLIAMPS_PER_STEP / 255;
  }
}
