import type { Clock } from "../../core/clock";
import { hexAndDecimal, LedbusError } from "../../core/errors";
import { Random } from "../../core/random";
import type { Connector, I2cLink } from "../../transport/link";
import {
  Control,
  isAlwaysOn,
  Register,
  RESET_BITS,
  RESET_CURRENT_CODE,
  RESET_HOLD_OFF_MS,
  type Steps,
  stepsOf,
} from "./registers";

/** Three or four bytes at 100 kHz. */
const TRANSFER_MS = 0.35;

export interface ChipHabits {
  /**
   * What a standard read gives. Users of real chips report 0xFF and failures. `echo` is the last byte written, and
   * `jam` fails the read and the next transfer on the bus.
   */
  readonly reads?: "ones" | "zeros" | "nack" | "echo" | "junk" | "jam" | "true";
  /**
   * Outside always-on mode. `lit` shows its channels while the bus is idle, as Linux's leds-ktd202x relies on, and
   * loses its registers at each transfer. `dark` shows nothing, and keeps them.
   */
  readonly shutdown?: "lit" | "dark";
}

/** One simulated KTD2026 or KTD2027, by default with the harsher habits. */
export class SimulatedChip {
  readonly registers = new Uint8Array(10);
  /** Whether it is on the bus. */
  connected = true;
  readonly openChannels = new Set<number>();
  resettingUntilMs = -Infinity;
  readonly habits: Required<ChipHabits>;
  private lastWritten = 0;
  private readonly random = new Random(2);

  constructor(
    readonly channelCount: number,
    { reads = "ones", shutdown = "lit" }: ChipHabits = {},
  ) {
    this.habits = { reads, shutdown };
    this.reset();
  }

  get steps(): Steps {
    const { registers } = this;
    const codes = [...registers.subarray(Register.firstCurrent, Register.firstCurrent + this.channelCount)];
    const shows = this.habits.shutdown === "lit" || isAlwaysOn(registers[Register.control]);
    const enable = shows ? registers[Register.enable] : 0;
    return stepsOf({ enable, codes }).map((steps, channel) => (this.openChannels.has(channel) ? 0 : steps));
  }

  reset(): void {
    this.registers.fill(0).fill(RESET_CURRENT_CODE, Register.firstCurrent);
  }

  /** Undefined if the read fails. */
  read(register: number): number | undefined {
    this.noticeTraffic();
    const { reads } = this.habits;
    if (reads === "nack" || reads === "jam") return undefined;
    const junk = this.random.below(256);
    return { ones: 0xff, zeros: 0, echo: this.lastWritten, junk, true: this.registers[register] }[reads];
  }

  /** Returns whether the chip acknowledges, which it does not after either reset. */
  write(register: number, value: number, nowMs: number): boolean {
    this.noticeTraffic();
    this.lastWritten = value;
    const reset = register === Register.control ? value & RESET_BITS : 0;
    if (reset === Control.resetChip || reset === Control.resetRegisters) {
      this.reset();
      if (reset === Control.resetChip) this.resettingUntilMs = nowMs + RESET_HOLD_OFF_MS;
      return false;
    }
    this.registers[register] = register === Register.control ? value & ~RESET_BITS : value;
    return true;
  }

  private noticeTraffic(): void {
    if (this.habits.shutdown === "lit" && !isAlwaysOn(this.registers[Register.control])) this.reset();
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
  /** Called for each read that reached a chip. */
  onRead?: (address: number, register: number) => void;
  private jammed = false;
  private readonly random = new Random(1);

  constructor(private readonly clock: Clock) {}

  readonly connector: Connector<I2cLink> = () =>
    Promise.resolve({
      readByte: async (address, register) => {
        const chip = await this.reach(address);
        const value = chip.read(register);
        this.jammed = chip.habits.reads === "jam";
        this.onRead?.(address, register);
        if (value === undefined) throw this.jammed ? jam() : nack(address);
        return value;
      },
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
    if (this.jammed) {
      this.jammed = false;
      throw jam();
    }
    const chip = this.chips.get(address);
    if (!chip?.connected || startMs < chip.resettingUntilMs || this.random.fraction() < this.noiseRate)
      throw nack(address);
    return chip;
  }
}

function jam(): LedbusError {
  return new LedbusError("HARDWARE", "the simulated bus lost arbitration");
}

function nack(address: number): LedbusError {
  return new LedbusError("NACK", `the simulated device at ${hexAndDecimal(address)} did not acknowledge`);
}
