import { invalid } from "../../core/errors";
import { parseInteger } from "../../core/values";
import { NONE } from "../../engine/gap";
import type { PwmBus } from "./bus";
import { MEMORY_COUNT, Operation } from "./codec";
import type { Lamp } from "./lamps";
import { planPackets, type Sheet } from "./planner";
import { STAGE_MEMORY } from "./stage";

/** The 15 memories of all lamps on a bus. Its methods that send must run inside a job or a chore. */
export class Bank {
  /** By memory: the addresses whose stored colour the driver may not hold. */
  readonly owed = Array.from({ length: MEMORY_COUNT }, () => new Set<number>());

  constructor(private readonly bus: PwmBus) {}

  parseMemory(value: unknown, what: string): number {
    const memory = parseInteger(value, what, { min: 0, max: MEMORY_COUNT - 1 });
    if (this.bus.stage && memory === STAGE_MEMORY) {
      throw invalid(
        `memory ${STAGE_MEMORY} is reserved while the interface is tear-free: use 0 to ${STAGE_MEMORY - 1}`,
      );
    }
    return memory;
  }

  /** The addresses of those lamps that have a colour in this memory. */
  filled(memory: number, lamps: readonly Lamp[] = this.bus.lamps.all): number[] {
    const sheet = this.sheet(memory);
    return lamps.map((lamp) => lamp.address).filter((address) => sheet(address) !== NONE);
  }

  owe(lamps: readonly Lamp[]): void {
    this.owed.forEach((owed, memory) => this.filled(memory, lamps).forEach((address) => owed.add(address)));
  }

  /** Sends stored colours to some of these addresses, and takes those out of the set. */
  send(memory: number, addresses: Set<number>, mostPackets?: number): Promise<void> {
    return this.bus.wire.store(memory, planPackets(addresses, this.sheet(memory), mostPackets));
  }

  async transfer(memory: number): Promise<void> {
    const { wire, lamps } = this.bus;
    await this.send(memory, this.owed[memory]);
    await wire.command(Operation.memoryTransfer, memory);
    for (const { port, stored } of lamps.strips) {
      const words = stored.words(memory);
      // Its dark pixels too, or the strip's next colour would come out patchy.
      const fullBrightness = words.some((word) => word > 0);
      for (const pixel of port.pixels)
        port.adopt(pixel, { word: words[pixel], colour: stored.colour(memory, pixel), fullBrightness });
    }
  }

  private sheet(memory: number): Sheet {
    const reserved = this.bus.stage && memory === STAGE_MEMORY;
    return this.bus.lamps.sheet(({ strip, pixel }) => (reserved ? NONE : strip.stored.words(memory)[pixel]));
  }
}
