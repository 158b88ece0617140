import { LedbusError } from "../../core/errors";
import type { I2cBus } from "./bus";
import { afterReset, type Channels, Control, isAlwaysOn, Register, RESET_HOLD_OFF_MS } from "./registers";

/** Talks to one chip, and remembers what its registers hold. */
export class Chip {
  channels: Channels;

  constructor(
    private readonly bus: I2cBus,
    readonly address: number,
    readonly channelCount: number,
  ) {
    this.channels = afterReset(channelCount);
  }

  read(register: number): Promise<number> {
    return this.bus.transfer((link) => link.readByte(this.address, register));
  }

  async write(register: number, value: number): Promise<void> {
    await this.bus.transfer((link) => link.writeByte(this.address, register, value));
    const { enable, codes } = this.channels;
    this.channels = {
      enable: register === Register.enable ? value : enable,
      codes: codes.map((code, channel) => (register === Register.firstCurrent + channel ? value : code)),
    };
  }

  async readChannels(): Promise<Channels> {
    const enable = await this.read(Register.enable);
    const codes = [];
    for (let channel = 0; channel < this.channelCount; channel++)
      codes.push(await this.read(Register.firstCurrent + channel));
    return { enable, codes };
  }

  /** Ends in always-on mode. That write is also the presence check, because a reset's own NACK hides a missing chip. */
  async reset(kind: typeof Control.resetChip | typeof Control.resetRegisters): Promise<void> {
    await this.write(Register.control, kind).catch((error: unknown) => {
      if (!(error instanceof LedbusError && error.code === "NACK")) throw error;
    });
    await this.bus.line.quiet(RESET_HOLD_OFF_MS);
    await this.write(Register.control, Control.alwaysOn);
    this.channels = afterReset(this.channelCount);
  }

  /** Resets a chip that has just powered up, and reads one that is running, so that a deploy does not blink it. */
  async synchronise(): Promise<void> {
    if (isAlwaysOn(await this.read(Register.control))) this.channels = await this.readChannels();
    else await this.reset(Control.resetChip);
  }
}
