import type { Clock } from "../../core/clock";
import type { Chore } from "../../engine/driver";
import type { PwmBus } from "./bus";
import { MEMORY_COUNT } from "./codec";
import { planPackets } from "./planner";

/** Colours sent in one go, which bounds how long live ones wait. Fewer would wake an idle process more often. */
const PACKETS_AT_ONCE = 8;
/** Light is refreshed packet by packet until the bus has been still for this long. */
const STILL_MS = 2000;
/** Memories take turns, so that a round spends about a second on them at most. */
const STORED_COLOURS_PER_ROUND = 128;

/** On a line that is never idle, the refresh still gets this share of it. */
const LEAST_SHARE = 0.01;

/**
 * Sends again, while the line is idle, what the drivers should already have. Nothing on this bus answers,
 * so there is no other cure for a driver that lost power or a packet lost to noise.
 */
export class Refresh implements Chore {
  private patientUntilMs = -Infinity;
  private nextRoundAtMs: number;
  private lights = new Set<number>();
  private readonly stale = Array.from({ length: MEMORY_COUNT }, () => new Set<number>());
  private stillAtMs = -Infinity;
  private nextMemory = 0;

  constructor(
    private readonly bus: PwmBus,
    private readonly clock: Clock,
    private readonly intervalMs: number,
  ) {
    this.nextRoundAtMs = clock.now() + intervalMs;
  }

  get dueAtMs(): number {
    const waiting = this.lights.size > 0 || this.stale.some(isWaiting) || this.bus.bank.owed.some(isWaiting);
    return waiting ? -Infinity : this.nextRoundAtMs;
  }

  get whenIdle(): boolean {
    return this.clock.now() < this.patientUntilMs;
  }

  /** These addresses have just been sent a colour, and need no other in this round. */
  skip(addresses: readonly number[]): void {
    for (const address of addresses) this.lights.delete(address);
    this.stillAtMs = this.clock.now() + STILL_MS;
  }

  async run(): Promise<void> {
    const { line } = this.bus.wire;
    const { bookedMs } = line;
    await this.sendNext();
    this.patientUntilMs = this.clock.now() + (line.bookedMs - bookedMs) / LEAST_SHARE;
  }

  /** A little light, or one short store. */
  private async sendNext(): Promise<void> {
    const { wire, lamps, bank } = this.bus;
    if (this.lights.size === 0 && this.clock.now() >= this.nextRoundAtMs) return this.startRound();
    if (this.lights.size > 0) {
      if (!wire.isDirect) return wire.writeMode(true);
      const most = this.clock.now() < this.stillAtMs ? 1 : PACKETS_AT_ONCE;
      for (const packet of planPackets(this.lights, lamps.shown, most)) wire.writeColour(packet);
      return;
    }
    const sets = bank.owed.some(isWaiting) ? bank.owed : this.stale;
    const memory = sets.findIndex(isWaiting);
    await bank.send(memory, sets[memory], PACKETS_AT_ONCE);
  }

  private async startRound(): Promise<void> {
    const { wire, lamps, bank } = this.bus;
    this.nextRoundAtMs = this.clock.now() + this.intervalMs;
    this.lights = new Set(
      lamps.all.map((lamp) => lamp.address).filter((address) => lamps.shown(address) >= 0),
    );

    let colours = this.stale.some(isWaiting) ? Infinity : 0;
    for (let i = 0; i < MEMORY_COUNT && colours < STORED_COLOURS_PER_ROUND; i++) {
      this.stale[this.nextMemory] = new Set(bank.filled(this.nextMemory));
      colours += this.stale[this.nextMemory].size;
      this.nextMemory = (this.nextMemory + 1) % MEMORY_COUNT;
    }
    // The packet that ended a store may have been the one that was lost.
    if (this.lights.size > 0) await wire.writeMode(true);
  }
}

function isWaiting(addresses: Set<number>): boolean {
  return addresses.size > 0;
}
