/** A simulated ISELED chain: which devices a command reaches, who answers, and the faults in between. */
import type { Clock } from "../../../core/clock";
import { Random } from "../../../core/random";
import { parseInteger, parseNumber, type Range } from "../../../core/values";
import { BROADCAST, CALLS, type CallName, MAX_DEVICES } from "../calls";
import { type DeviceType, PIN_VOLTS, STATUS_FLAGS } from "../datasheet";
import { DEVICE_TIMEOUT_MS, initMs, pingMs, readMs } from "../timing";
import { type ReadName, SimulatedDevice, type WriteName } from "./device";
import { burnOtp } from "./otp";
import { Surroundings } from "./surroundings";

export interface ChainOptions {
  /** All devices, converters included. */
  readonly length: number;
  readonly clock: Clock;
  readonly deviceType?: DeviceType;
  /** Leading INLC10AQ devices that take an address but have no LEDs. */
  readonly converters?: number;
  readonly seed?: number;
}

/** What comes back up the line. */
export interface Answer {
  /** `address << 12 | data`, the last device first. */
  readonly words: number[];
  readonly devices: number;
  readonly durationMs: number;
  readonly crcError: boolean;
}

/** The storage range of an INLC10AQ, wide enough to trip any alarm. */
const CELSIUS: Range = { min: -40, max: 150 };
const CHANNEL: Range = { min: 0, max: 2 };

/**
 * Commands take their arguments as `CALLS` lists them, already checked, and the time at which they start.
 * Faults take device indices from 0, and refuse bad input before they change anything.
 */
export class SimulatedChain {
  readonly length: number;
  readonly converters: number;
  readonly deviceType: DeviceType;
  /** Commands put on the line, whether or not a device ran them. */
  readonly commands = Object.fromEntries(["total", ...Object.keys(CALLS)].map((name) => [name, 0])) as Record<
    CallName | "total",
    number
  >;
  /** Commands sent while devices were waiting for a response, or to a device that was firing its current pulse. */
  violations = 0;
  /** Called after anything that may have changed a device's light. */
  onLight?: (index: number) => void;

  private readonly clock: Clock;
  private readonly random: Random;
  private readonly units: SimulatedDevice[];
  /** Devices before the cut. */
  private connected: number;
  /** Devices that the last init counted. Only the last of them starts a response. */
  private enumerated = 0;
  /** Those of the counted devices that have not been cut off since. */
  private listening = 0;
  private firstAddress = 1;
  private crc = true;
  private noiseRate = 0;
  private deafUntilMs = -Infinity;
  private pulseEndMs = -Infinity;
  private overruns = 0;

  constructor({ length, clock, deviceType = "INLC10AQ", converters = 0, seed = 1 }: ChainOptions) {
    this.length = this.connected = parseInteger(length, "length", { min: 1, max: MAX_DEVICES });
    this.converters = parseInteger(converters, "converters", { min: 0, max: this.length });
    this.deviceType = deviceType;
    this.clock = clock;
    this.random = new Random(seed);
    this.units = Array.from({ length: this.length }, (_, index) => {
      const hasLeds = index >= this.converters;
      const otp = burnOtp(hasLeds ? deviceType : "INLC10AQ", this.random);
      return new SimulatedDevice(otp, new Surroundings(hasLeds));
    });
  }

  /** For reading registers. A power cycle replaces every entry. */
  get devices(): readonly Readonly<SimulatedDevice>[] {
    return this.units;
  }

  /** A device's 12-bit outputs, whether or not an LED is there to show them. */
  pwm(index: number): [number, number, number] {
    const device = this.units[index];
    return [device.pwm(0), device.pwm(1), device.pwm(2)];
  }

  /** The light: three bytes a device, 255 at its full scale. Converters and open LEDs are dark. */
  picture(): Uint8Array {
    const picture = new Uint8Array(3 * this.length);
    this.units.forEach((device, index) => {
      for (let output = 0; output < 3; output++) picture[3 * index + output] = device.light(output);
    });
    return picture;
  }

  /** Assumed: the enumeration ends at address 4079, and only a reset lets a chain be initialised again. */
  init(args: readonly number[], atMs = this.clock.now()): Answer | undefined {
    const [firstAddress, crcEnable, tempCmpEnable, phaseShift] = args;
    if (!this.hears("initStrip", atMs)) return undefined;
    if (this.enumerated > 0) {
      this.flagListeners(STATUS_FLAGS.undefinedCommand);
      this.deafenUntil(atMs + DEVICE_TIMEOUT_MS.init.nominal);
      return undefined;
    }
    const count = Math.min(this.connected, MAX_DEVICES + 1 - firstAddress);
    this.enumerated = this.listening = count;
    this.firstAddress = firstAddress;
    this.crc = crcEnable === 1;
    const words = this.collect(0, (device, index) => {
      device.address = firstAddress + index;
      device.temperatureCompensation = tempCmpEnable === 1;
      device.phaseShift = phaseShift === 0;
      this.lit(index);
      return device.otp.config;
    });
    return this.answer(words, initMs(count), true);
  }

  /** Assumed: a reset reaches every connected device, initialised or not, and noise never stops it. */
  reset(atMs = this.clock.now()): void {
    if (!this.hears("reset", atMs)) return;
    if (this.enumerated === 0) this.refuseUninitialised();
    for (let index = 0; index < this.connected; index++) this.units[index].address = undefined;
    this.enumerated = this.listening = 0;
  }

  /** Assumed: a write that noise hits is run by no device, and flagged by one. */
  write(name: WriteName, args: readonly number[], atMs = this.clock.now()): void {
    if (!this.hears(name, atMs)) return;
    if (this.listening === 0) return this.refuseUninitialised();
    if (this.noiseHits(this.crc ? STATUS_FLAGS.upstreamCrcError : STATUS_FLAGS.encodingError)) return;
    const address = args[args.length - 1];
    const { overruns } = this;
    if (address === BROADCAST || address > MAX_DEVICES) {
      for (let index = 0; index < this.listening; index++) {
        if (address === BROADCAST || this.units[index].isMemberOf(address)) this.run(index, name, args, atMs);
      }
    } else {
      const index = address - this.firstAddress;
      if (index >= 0 && index < this.listening) this.run(index, name, args, atMs);
    }
    if (this.overruns > overruns) this.violations++;
  }

  /** A read or a ping. Devices before a cut run it too, so a lost Read_Status still clears their flags. */
  read(name: ReadName, args: readonly number[] = [], atMs = this.clock.now()): Answer | undefined {
    if (!this.hears(name, atMs)) return undefined;
    if (this.listening === 0) {
      this.refuseUninitialised();
      return undefined;
    }
    const ping = name === "ping";
    const words = this.collect(ping ? this.listening - 1 : 0, (device) => device.read(name, args[0]));
    if (this.listening === this.enumerated) {
      return this.answer(words, (ping ? pingMs : readMs)(this.listening, this.crc), this.crc);
    }
    this.flagListeners(STATUS_FLAGS.timeout);
    this.deafenUntil(atMs + DEVICE_TIMEOUT_MS[ping ? "ping" : "read"].nominal);
    return undefined;
  }

  /** Until then the devices are busy with a response, and take no command. */
  deafenUntil(timeMs: number): void {
    this.deafUntilMs = timeMs;
  }

  /** Breaks the data line. The devices beyond keep their light and state. */
  cut(reachableDevices: number): void {
    const count = parseInteger(reachableDevices, "reachable devices", { min: 0, max: this.length - 1 });
    this.connected = Math.min(this.connected, count);
    this.listening = Math.min(this.listening, count);
  }

  powerCycle(): void {
    this.enumerated = this.listening = 0;
    this.deafUntilMs = this.pulseEndMs = -Infinity;
    this.units.forEach(({ otp, surroundings }, index) => {
      this.units[index] = new SimulatedDevice(otp, surroundings);
      this.lit(index);
    });
  }

  openLed(index: number, channel: number): void {
    const checked = this.checkIndex(index);
    this.units[checked].surroundings.openLeds[parseInteger(channel, "channel", CHANNEL)] = true;
    this.lit(checked);
  }

  /** The flag is latched at once, and returns after every read until the repair. */
  undervoltage(indices?: Iterable<number>): void {
    for (const index of this.select(indices)) {
      this.units[index].surroundings.undervoltage = true;
      this.units[index].flags |= STATUS_FLAGS.undervoltage;
    }
  }

  setTemperature(celsius: number, indices?: Iterable<number>): void {
    const checked = parseNumber(celsius, "celsius", CELSIUS);
    for (const index of this.select(indices)) {
      this.units[index].surroundings.celsius = checked;
      this.lit(index);
    }
  }

  setSensor(index: number, channel: number, volts: number): void {
    const { sensorVolts } = this.units[this.checkIndex(index)].surroundings;
    sensorVolts[parseInteger(channel, "channel", CHANNEL)] = parseNumber(volts, "volts", PIN_VOLTS);
  }

  /** Damages this share of the commands, from 0 to 1. */
  noise(rate: number): void {
    this.noiseRate = parseNumber(rate, "rate", { min: 0, max: 1 });
  }

  /** Undoes every fault. Latched flags stay, and a rejoined part waits for a reset and an init. */
  repair(): void {
    this.connected = this.length;
    this.noiseRate = 0;
    this.units.forEach((device, index) => {
      device.surroundings = new Surroundings(device.surroundings.hasLeds);
      this.lit(index);
    });
  }

  /** Counts a command, and returns whether the first device takes it in. */
  private hears(name: CallName, atMs: number): boolean {
    this.commands[name]++;
    this.commands.total++;
    const deaf = atMs < this.deafUntilMs;
    const asksAll = CALLS[name].kind !== "write";
    if (deaf || (asksAll && atMs < this.pulseEndMs)) this.violations++;
    if (this.connected === 0) return false;
    if (deaf) this.units[0].flags |= STATUS_FLAGS.protocolError;
    return !deaf;
  }

  /** Assumed: a device that is firing its current pulse drops a write and flags an overrun. Others carry on. */
  private run(index: number, name: WriteName, args: readonly number[], atMs: number): void {
    const device = this.units[index];
    if (atMs < device.pulseEndMs) {
      device.flags |= STATUS_FLAGS.commandOverrun;
      this.overruns++;
    } else if (device.write(name, args, atMs)) {
      if (device.pulseEndMs > this.pulseEndMs) this.pulseEndMs = device.pulseEndMs;
      this.lit(index);
    }
  }

  /** Responses from the last listening device up to `nearest`. */
  private collect(nearest: number, data: (device: SimulatedDevice, index: number) => number): number[] {
    const words = [];
    for (let index = this.listening - 1; index >= nearest; index--) {
      words.push(((this.firstAddress + index) << 12) | data(this.units[index], index));
    }
    return words;
  }

  /** Assumed: noise flips one data bit of a response, which only a CRC brings to the driver's notice. */
  private answer(words: number[], durationMs: number, crc: boolean): Answer {
    const hit = this.noiseHits(crc ? STATUS_FLAGS.downstreamCrcError : STATUS_FLAGS.encodingError);
    if (hit) words[this.random.below(words.length)] ^= 1 << this.random.below(12);
    return { words, devices: this.listening, durationMs, crcError: hit && crc };
  }

  private noiseHits(flag: number): boolean {
    if (this.noiseRate === 0 || this.random.fraction() >= this.noiseRate) return false;
    this.units[this.random.below(this.listening)].flags |= flag;
    return true;
  }

  /** An uninitialised device forwards nothing, so only the first one sees the command. */
  private refuseUninitialised(): void {
    this.units[0].flags |= STATUS_FLAGS.undefinedCommand;
  }

  private flagListeners(flag: number): void {
    for (let index = 0; index < this.listening; index++) this.units[index].flags |= flag;
  }

  private lit(index: number): void {
    if (index >= this.converters) this.onLight?.(index);
  }

  private checkIndex(index: number): number {
    return parseInteger(index, "device index", { min: 0, max: this.length - 1 });
  }

  private select(indices: Iterable<number> = this.units.keys()): number[] {
    return Array.from(indices, (index) => this.checkIndex(index));
  }
}
