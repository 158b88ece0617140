import type { Clock } from "../../core/clock";
import { hexAndDecimal, LedbusError } from "../../core/errors";
import { Random } from "../../core/random";
import type { Connector, I2cLink } from "../../transport/link";
import {
  Control,
  isAlwaysOn,
  Register,
  RESET_CURRENT_CODE,
  RESET_HOLD_OFF_MS,
  type Steps,
  stepsOf,
} from "./registers";

/** Three or four bytes at 100 kHz. */
const TRANSFER_MS = 0.35;
const RESET_BITS = 0x07;

/** One simulated KTD2026 or KTD2027. */
export class SimulatedChip {
  readonly registers = new Uint8Array(10);
  /** Whether it is on the bus. */
  connected = true;
  readonly openChannels = new Set<number>();
  resettingUntilMs = -Infinity;

  constructor(readonly channelCount: number) {
    this.reset();
  }

  /** Assumed: outside always-on mode the bus traffic keeps the chip dark, but it keeps its registers. */
  get steps(): Steps {
    const { registers } = this;
    const codes = [...registers.subarray(Register.firstCurrent, Register.firstCurrent + this.channelCount)];
    const enable = isAlwaysOn(registers[Register.control]) ? registers[Register.enable] : 0;
    return stepsOf({ enable, codes }).map((steps, channel) => (this.openChannels.has(channel) ? 0 : steps));
  }

  reset(): void {
    this.registers.fill(0).fill(RESET_CURRENT_CODE, Register.firstCurrent);
  }

  /** Returns whether the chip acknowledges, which it does not after either reset. */
  write(register: number, value: number, nowMs: number): boolean {
    const reset = register === Register.control ? value & RESET_BITS : 0;
    if (reset === Control.resetChip || reset === Control.resetRegisters) {
      this.reset();
      if (reset === Control.resetChip) this.resettingUntilMs = nowMs + RESET_HOLD_OFF_MS;
      return false;
    }
    this.registers[register] = register === Register.control ? value & ~RESET_BITS : value;
    return true;
  }
}

/** Chips on a bus, where each transfer takes its time. */
export class SimulatedI2cBus {
  /** By address. */
  readonly chips = new Map<number, SimulatedChip>();
  /** The share of transfers that noise turns into a NACK. */
  noiseRate = 0;
  /** Called after each write that reached a chip. */
  onWrite?: (address: number, register: number, value: number) => void;
  private readonly random = new Random(1);

  constructor(private readonly clock: Clock) {}

  readonly connector: Connector<I2cLink> = () =>
    Promise.resolve({
      readByte: async (address, register) => (await this.reach(address)).registers[register],
      writeByte: async (address, register, value) => {
        const acknowledged = (await this.reach(address)).write(register, value, this.clock.now());
        this.onWrite?.(address, register, value);
        if (!acknowledged) throw nack(address);
      },
      close: () => Promise.resolve(),
    });

  private async reach(address: number): Promise<SimulatedChip> {
    const startMs = this.clock.now();
    await new Promise<void>((resolve) => this.clock.at(startMs + TRANSFER_MS, resolve));
    const chip = this.chips.get(address);
    if (!chip?.connected || startMs < chip.resettingUntilMs || this.random.fraction() < this.noiseRate)
      throw nack(address);
    return chip;
  }
}

function nack(address: number): LedbusError {
  return new LedbusError("NACK", `the simulated device at ${hexAndDecimal(address)} did not acknowledge`);
}
