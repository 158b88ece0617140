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
import { readsOf } from "./reads";
import {
  DEFAULT_ADDRESS,
  fromWord,
  MILLIAMPS_PER_STEP,
  planWrites,
  type Steps,
  stepsOf,
  toWord,
} from "./registers";
import { simulate } from "./simulation";

const RETRY_MS = 1000;

/** One chip as one pixel. Three of its channels make the colour; a fourth is spare, and only currents set it. */
export class I2cStrip implements FamilyStrip {
  readonly name: string;
  readonly port: DriverPort;
  readonly commands: Commands = bind(COMMANDS, this as I2cStrip);
  readonly reads: Reads = readsOf(this);
  readonly features: { currents: Currents } = { currents: new Currents(this) };
  readonly simulation?: Simulation;
  readonly chore = { dueAtMs: -Infinity, run: () => this.check() };
  readonly overrides: Overrides;
  /** True until the chip has been read on this connection, or found missing. */
  paused = true;
  /** The stamp of the `shutdown` command, while it holds. */
  shutDownAt?: number;

  constructor(
    private readonly bus: I2cBus,
    context: StripContext,
    readonly chip: Chip,
    /** The channels that red, green and blue are wired to. */
    readonly outputs: readonly number[],
    private readonly fullMilliamps: Rgb,
  ) {
    this.name = context.name;
    this.port = context.port;
    this.overrides = new Overrides(this, context);
    this.simulation = bus.simulator && simulate(bus.simulator, this);
    bus.strips.set(chip.address, this);
  }

  /** What the chip's channels hold, if that is known. */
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

  /** Each channel's current for this frame. Without one, or on the spare channel, what nobody has set stays as it is. */
  stepsFor(canvas?: Canvas): number[] {
    return stepsOf(this.chip.channels).map((present, channel) => {
      const override = this.overrides.get(channel);
      const c = this.outputs.indexOf(channel);
      if (!canvas || c < 0) return override ?? present;
      return override === undefined || canvas.covered[0] ? canvas.steps(c, this.stepsPerUnit(c)) : override;
    });
  }

  encode(canvas: Canvas): number {
    const asleep = (this.shutDownAt ?? -1) >= this.overrides.latestStamp && !canvas.covered[0];
    return asleep ? NONE : toWord(this.stepsFor(canvas));
  }

  decode(word: number): Rgb {
    const steps = fromWord(word, this.chip.channelCount);
    const [red, green, blue] = this.outputs.map((channel, c) => steps[channel] / this.stepsPerUnit(c));
    return [red, green, blue];
  }

  async step(): Promise<void> {
    if (this.shutDownAt !== undefined) {
      this.shutDownAt = undefined;
      return this.check();
    }
    const { gap } = this.port;
    const written = this.write(fromWord(gap.wanted[0], this.chip.channelCount));
    gap.show(0);
    this.port.sent([0], written);
    await written.catch(() => {});
  }

  /** Reads the chip, and sets it up if it has lost power. The gap then holds whatever it is missing. */
  async check(): Promise<void> {
    const { chip, port } = this;
    this.chore.dueAtMs = port.clock.now() + this.bus.refreshMs;
    try {
      if (this.shutDownAt !== undefined) return;
      await chip.synchronise();
      port.gap.show(0, toWord(stepsOf(chip.channels)));
      port.setReach(1);
    } catch (error) {
      this.lose(error);
    } finally {
      this.paused = false;
    }
    if (!port.isAsked(0)) this.overrides.reconcile();
  }

  /** Reads the chip again before anything else is sent to it. */
  restart(): void {
    this.paused = true;
    this.chore.dueAtMs = -Infinity;
  }

  /** Runs transfers that change the chip. If one fails, what the chip holds must be found out again. */
  async change(transfers: () => Promise<void>): Promise<void> {
    await transfers().catch((error: unknown) => {
      throw this.lose(error);
    });
  }

  detach(): void {
    this.bus.strips.delete(this.chip.address);
  }

  private write(steps: Steps): Promise<void> {
    return this.change(async () => {
      for (const [register, value] of planWrites(this.chip.channels, steps))
        await this.chip.write(register, value);
    });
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

    this.shutDownAt = undefined;
    this.port.redraw();
    this.port.gap.show(0, NONE);
    this.port.setReach(0, fault);
    this.chore.dueAtMs = this.port.clock.now() + RETRY_MS;
    return fault;
  }

  private stepsPerUnit(colour: number): number {
    return this.fullMilliamps[colour] / MILLIAMPS_PER_STEP / 255;
  }
}
