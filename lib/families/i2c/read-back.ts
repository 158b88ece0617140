import type { I2cBus } from "./bus";
import type { Chip } from "./chip";
import { type Channels, Control, Register, RESET_BITS } from "./registers";

export interface Registers extends Channels {
  readonly control: number;
}

/**
 * Reads a chip, once it has been seen to answer truly. The KTD2026's read sequence is not the standard one: it takes
 * the register's number after the read address. A standard read gives 0xFF or fails, and the chip may go on driving
 * SDA when the host has finished. So a chip that fails the probe is never read again.
 */
export class ReadBack {
  private verdict?: "proved" | "failed";

  constructor(
    private readonly bus: I2cBus,
    private readonly chip: Chip,
  ) {}

  get isProved(): boolean {
    return this.verdict === "proved";
  }

  forgetProof(): void {
    if (this.isProved) this.verdict = undefined;
  }

  /**
   * Call just after the copy has been written. It writes no other values, so it shows no light. The control and
   * enable registers always differ, so neither a constant nor an echo can pass.
   */
  async probe(): Promise<void> {
    if (this.verdict) return;
    const { chip } = this;
    const { enable, codes } = chip.channels;
    const currents = codes.map((code, channel) => [Register.firstCurrent + channel, code] as const);
    for (const [register, code] of currents) await chip.write(register, code);

    // Set first, in case the read takes the link down.
    this.verdict = "failed";
    if (await this.holds([[Register.enable, enable], ...currents]).catch(() => false))
      this.verdict = "proved";
    // The read may have upset the chip, and the first write may only serve to free the bus.
    else await chip.rewrite().catch(() => chip.rewrite());
  }

  async registers(): Promise<Registers> {
    const control = await this.read(Register.control);
    const enable = await this.read(Register.enable);
    const codes = [];
    for (let channel = 0; channel < this.chip.channelCount; channel++)
      codes.push(await this.read(Register.firstCurrent + channel));
    return { control, enable, codes };
  }

  /** Stops at the first wrong answer. */
  private async holds(expected: readonly (readonly [register: number, value: number])[]): Promise<boolean> {
    if (((await this.read(Register.control)) ^ Control.alwaysOn) & ~RESET_BITS) return false;
    for (const [register, value] of expected) if ((await this.read(register)) !== value) return false;
    return true;
  }

  private read(register: number): Promise<number> {
    return this.bus.transfer((link) => link.readByte(this.chip.address, register));
  }
}
