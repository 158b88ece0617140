import { LedbusError } from "../../core/errors";
import type { I2cBus } from "./bus";
import { planWrites } from "./planner";
import { ReadBack } from "./read-back";
import { afterReset, type Channels, Control, Register, RESET_HOLD_OFF_MS } from "./registers";

/** Drives one chip from a copy of its registers. A write's acknowledge is the only sign that the chip is there. */
export class Chip {
  /** What the registers hold while the chip is awake. Until `isKnown`, these are only the reset values. */
  channels: Channels;
  isKnown = false;
  readonly readBack: ReadBack;
  /** Whether the chip may differ from the copy, so that the next light must be written whole. */
  private inDoubt = true;
  /**
   * The data sheet advises a reset after power-up. A chip that has just powered up cannot be told from one that is
   * lit, which a reset would blink, so it waits until darkness is asked for.
   * Assumed: until then, writing the mode, the currents and the enable register is enough.
   */
  private owesReset = true;

  constructor(
    private readonly bus: I2cBus,
    readonly address: number,
    readonly channelCount: number,
  ) {
    this.channels = afterReset(channelCount);
    this.readBack = new ReadBack(bus, this);
  }

  write(register: number, value: number): Promise<void> {
    return this.bus.transfer((link) => link.writeByte(this.address, register, value));
  }

  async show(next: Channels): Promise<void> {
    if (this.owesReset && next.enable === 0) await this.reset(Control.resetChip);
    const writes = planWrites(this.channels, next, this.inDoubt);
    this.inDoubt = true;
    for (const [register, value] of writes) await this.write(register, value);
    this.channels = next;
    this.isKnown = true;
    this.inDoubt = false;
  }

  /** Writes the copy again. That changes nothing on a chip that has kept it, and heals one that has not. */
  rewrite(): Promise<void> {
    this.inDoubt = true;
    return this.show(this.channels);
  }

  /** Finds out whether the chip is there, and leaves its channels as they are. */
  greet(): Promise<void> {
    this.inDoubt = true;
    return this.write(Register.control, Control.alwaysOn);
  }

  /** The mode alone may leave the LEDs lit while the bus is idle, and the registers may not outlast it. */
  async shutDown(): Promise<void> {
    this.inDoubt = true;
    await this.write(Register.enable, 0);
    this.isKnown = true;
    await this.write(Register.control, Control.shutdown);
  }

  /** Ends in always-on mode. That write is also the presence check, because a reset's own NACK hides a missing chip. */
  async reset(kind: typeof Control.resetChip | typeof Control.resetRegisters): Promise<void> {
    await this.write(Register.control, kind).catch((error: unknown) => {
      if (!(error instanceof LedbusError && error.code === "NACK")) throw error;
    });
    await this.bus.line.quiet(RESET_HOLD_OFF_MS);
    // Noise may have taken the reset, with the same NACK, so the chip stays in doubt.
    await this.greet();
    this.channels = afterReset(this.channelCount);
    this.isKnown = true;
    if (kind === Control.resetChip) this.owesReset = false;
  }

  /** The chip has been out of reach, and may have lost power or been replaced. */
  lose(): void {
    this.inDoubt = this.owesReset = true;
    this.readBack.forgetProof();
  }
}
