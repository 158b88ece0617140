import type { Outcome } from "../../engine/receipts";
import { type FrameInput, parseFrame } from "../../light/frame";
import type { Pixels, TargetInput } from "../../light/target";
import { parsePlaylist, type PlayInput, type PlayOptions } from "./playlist";
import type { PwmStrip } from "./strip";

/** The drivers' 15 colour memories. A store is for one strip; a transfer switches every lamp on the bus. */
export class Memories {
  constructor(
    private readonly strip: PwmStrip,
    private readonly select: (target: unknown) => Pixels,
  ) {}

  /** Preloads a memory without disturbing the light. Gamma and the power limit apply; the dimmer does not. */
  async store(
    memory: number,
    colours: FrameInput,
    { target }: { target?: TargetInput } = {},
  ): Promise<Outcome> {
    const { strip } = this;
    const { bus, port } = strip;
    const checked = bus.bank.parseMemory(memory, "memory");
    const { pixels, rgb } = parseFrame(colours, this.select(target));

    return this.run(() => {
      const before = strip.stored.words(checked);
      pixels.forEach((pixel, i) => strip.stored.set(checked, pixel, rgb.subarray(3 * i, 3 * i + 3)));
      // The power limit may have rescaled pixels that were stored earlier.
      const rescaled = port.pixels.filter((pixel) => strip.stored.words(checked)[pixel] !== before[pixel]);
      return bus.bank.send(checked, new Set([...pixels, ...rescaled].map((pixel) => strip.address + pixel)));
    });
  }

  /** Shows a memory with one packet, and ends any list that is playing. */
  async transfer(memory: number): Promise<Outcome> {
    const { bus } = this.strip;
    const checked = bus.bank.parseMemory(memory, "the memory to transfer");
    return this.run(() => bus.transfer(checked));
  }

  /** Shows memories in turn. Resolves when the first is on the wire. */
  async play(steps: PlayInput, options: PlayOptions = {}): Promise<Outcome> {
    const { bank, player } = this.strip.bus;
    const playlist = parsePlaylist(steps, options, bank);
    const { stops } = player;
    return this.run(async () => {
      if (player.stops !== stops || options.signal?.aborted) return "superseded";
      return player.start(playlist, this.strip.port, options.signal);
    });
  }

  /** Ends the list that is playing, or waiting to. The lamps keep the memory they show. */
  stop(): Outcome {
    this.strip.bus.player.stop();
    return "sent";
  }

  private run(work: () => Promise<Outcome | void>): Promise<Outcome> {
    return this.strip.port.run(async () => (await work()) ?? "sent");
  }
}
