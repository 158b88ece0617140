import type { Clock } from "../../core/clock";
import { Random } from "../../core/random";
import type { ByteDevice } from "../../transport/link";
import { serialTimeMs } from "../../transport/memory";
import {
  ANY_DEVICE,
  BROADCAST,
  COMMAND,
  groupOf,
  HOLD_OFF_MS,
  MEMORY_COUNT,
  Operation,
  PACKET_BYTES,
  START,
} from "./codec";

type Outputs = readonly number[];
const DARK: Outputs = [0, 0, 0];

/** What the drivers' document leaves open. */
export interface DriverHabits {
  readonly startByte: number;
  /** How long a driver hears nothing after it has been given an address. */
  readonly addressChangeMs: number;
  /** Whether a packet with a bad checksum takes the next one with it. */
  readonly losesNextPacket: boolean;
  readonly darkAfterSoftReset: boolean;
}

const HARSH: DriverHabits = {
  startByte: START,
  addressChangeMs: HOLD_OFF_MS.powerUp,
  losesNextPacket: true,
  darkAfterSoftReset: true,
};

/** One simulated PIC driver. */
export class SimulatedLamp {
  outputs = DARK;
  memories: Outputs[] = [];
  active = 0;
  direct = true;
  /** Whether the bus reaches it. */
  connected = true;
  readonly openOutputs = new Set<number>();
  private deafUntilMs = -Infinity;

  constructor(
    public address: number,
    nowMs: number,
    private readonly habits = HARSH,
  ) {
    this.powerUp(nowMs);
  }

  powerUp(nowMs: number): void {
    this.outputs = DARK;
    this.reset(nowMs + HOLD_OFF_MS.powerUp);
  }

  hear([target, ...data]: readonly number[], startMs: number, endMs: number): void {
    if (!this.connected || startMs < this.deafUntilMs) return;
    if (target === COMMAND) return this.obey(data, endMs);
    if (target !== this.address && target !== groupOf(this.address) && target !== BROADCAST) return;
    if (this.direct) this.outputs = data;
    else this.memories[this.active] = data;
  }

  private obey([operation, first, second]: readonly number[], endMs: number): void {
    if (operation === Operation.memoryTransfer && first < MEMORY_COUNT) this.outputs = this.memories[first];
    if (operation === Operation.memorySelect && first < MEMORY_COUNT) this.active = first;
    if (operation === Operation.writeMode) this.direct = first === 0;
    if (operation === Operation.softReset) {
      if (this.habits.darkAfterSoftReset) this.outputs = DARK;
      this.reset(endMs + HOLD_OFF_MS.softReset);
    }
    if (operation === Operation.addressChange && (second === this.address || second === ANY_DEVICE)) {
      this.address = first;
      this.deafUntilMs = endMs + this.habits.addressChangeMs;
    }
  }

  private reset(deafUntilMs: number): void {
    this.memories = new Array<Outputs>(MEMORY_COUNT).fill(DARK);
    this.active = 0;
    this.direct = true;
    this.deafUntilMs = deafUntilMs;
  }
}

/** Drivers on a serial line. Bytes take their time to arrive, and count only once they have. */
export class SimulatedPwmBus implements ByteDevice {
  /** The share of packets that noise damages. */
  noiseRate = 0;
  /** Called after each intact packet, with its four payload bytes. */
  onPacket?: (payload: readonly number[], lamps: readonly SimulatedLamp[]) => void;
  private readonly all = new Set<SimulatedLamp>();
  private readonly arriving: { byte: number; endMs: number }[] = [];
  private readonly byteMs: number;
  private readonly random = new Random(1);
  private packet: number[] = [];
  private packetStartMs = 0;
  private lastWasDamaged = false;
  private readonly habits: DriverHabits;

  constructor(
    private readonly clock: Clock,
    baud = 9600,
    habits: Partial<DriverHabits> = {},
  ) {
    this.habits = { ...HARSH, ...habits };
    this.byteMs = serialTimeMs(1, baud);
  }

  /** The lamps as they are now. */
  get lamps(): SimulatedLamp[] {
    this.catchUp();
    return [...this.all];
  }

  /** Adds a lamp that has been powered for a while. */
  addLamp(address: number): SimulatedLamp {
    const lamp = new SimulatedLamp(address, -Infinity, this.habits);
    this.all.add(lamp);
    return lamp;
  }

  receive(bytes: Uint8Array): void {
    this.catchUp();
    let endMs = Math.max(this.clock.now(), this.arriving.at(-1)?.endMs ?? -Infinity);
    for (const byte of bytes) this.arriving.push({ byte, endMs: (endMs += this.byteMs) });
  }

  /** Lets the lamps take in the bytes that have arrived by now. */
  catchUp(): void {
    const pending = this.arriving.findIndex(({ endMs }) => endMs > this.clock.now());
    for (const { byte, endMs } of this.arriving.splice(0, pending < 0 ? Infinity : pending))
      this.parse(byte, endMs);
  }

  private parse(byte: number, endMs: number): void {
    if (this.packet.length === 0) {
      if (byte !== this.habits.startByte) return;
      this.packetStartMs = endMs - this.byteMs;
    }
    if (this.packet.push(byte) < PACKET_BYTES) return;

    const { packet } = this;
    this.packet = [];
    const missed = this.lastWasDamaged && this.habits.losesNextPacket;
    this.lastWasDamaged = packet.reduce((sum, each) => sum + each) % 256 !== 0;
    if (missed || this.lastWasDamaged || this.random.fraction() < this.noiseRate) return;
    const payload = packet.slice(1, -1);
    for (const lamp of this.all) lamp.hear(payload, this.packetStartMs, endMs);
    this.onPacket?.(payload, [...this.all]);
  }
}
