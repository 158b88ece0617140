import { NONE } from "../../engine/gap";
import type { PwmBus } from "./bus";
import { LAMP_COUNT, MEMORY_COUNT, Operation } from "./codec";
import { type ColourPacket, planPackets } from "./planner";

export const STAGE_MEMORY = MEMORY_COUNT - 1;

/** Tear-free mode: a frame is built unseen in one memory, then shown on all lamps by a single packet. */
export class Stage {
  private readonly staged = new Int32Array(LAMP_COUNT).fill(NONE);
  private trustedUntilMs = -Infinity;

  constructor(
    private readonly bus: PwmBus,
    private readonly refreshMs: number,
  ) {}

  /** The next frame is staged in full. */
  forget(): void {
    this.trustedUntilMs = -Infinity;
  }

  /** A change that one packet makes cannot tear. Tearing is better than a stray colour on a stranger's lamp. */
  isNeededBeside({ reaches }: ColourPacket): boolean {
    const { lamps } = this.bus;
    if (lamps.hasStrangers) return false;
    return lamps.all.some(({ address }) => lamps.isBehind(address) && !reaches.includes(address));
  }

  async show(): Promise<void> {
    const { lamps, wire } = this.bus;
    const { line } = wire;
    // A moving picture leaves no idle time for the refresh, so the stage heals itself.
    if (line.clock.now() >= this.trustedUntilMs) {
      this.staged.fill(NONE);
      this.trustedUntilMs = line.clock.now() + this.refreshMs;
    }

    // A transfer leaves no lamp out, so one that has no colour yet is staged dark.
    const { all } = lamps;
    const changed = new Set<number>();
    for (const { address } of all) {
      const word = Math.max(0, lamps.wanted(address));
      if (word !== this.staged[address]) changed.add(address);
      this.staged[address] = word;
    }

    const sheet = lamps.sheet(({ address }) => this.staged[address]);
    const written = wire
      .store(STAGE_MEMORY, planPackets(changed, sheet))
      .then(() => wire.command(Operation.memoryTransfer, STAGE_MEMORY));
    lamps.sent(
      all,
      ({ address }) => this.staged[address],
      written.then(() => line.quiet()),
    );
    await written;
  }
}
