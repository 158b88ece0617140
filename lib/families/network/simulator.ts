/**
 * Devices that parse the real datagrams. They take the harsher reading: nothing shows before its push or sync, a
 * packet out of sequence is dropped, and the light goes out when a stream is terminated or falls silent.
 */
import type { Clock } from "../../core/clock";
import { Random } from "../../core/random";
import type { Connector, DatagramLink } from "../../transport/link";
import { ARTNET, artPollReplies, readArtNet } from "./packets/artnet";
import { UNIVERSE_CHANNELS } from "./packets/common";
import { ddpStatus, readDdp } from "./packets/ddp";
import { isOutOfSequence, readSacn, SACN } from "./packets/sacn";

const NAME = "ledbus simulator";

/** 512 channels: a universe, or as many of a DDP display's. */
interface Page {
  readonly received: Uint8Array;
  readonly shown: Uint8Array;
  heardAtMs: number;
  sequence?: number;
}

export abstract class SimulatedReceiver {
  /** Without its cable it hears and answers nothing. */
  isPlugged = true;
  /** The share of datagrams that are lost. */
  lossRate = 0;
  /** Those that it was set up to show. */
  readonly universes = new Set<number>();
  protected readonly pages = new Map<number, Page>();
  private readonly random = new Random(1);

  constructor(protected readonly clock: Clock) {}

  readonly connector: Connector<DatagramLink> = (events) => {
    let isOpen = true;
    return Promise.resolve({
      send: (datagrams) => {
        for (const bytes of datagrams) {
          const arrives = isOpen && this.isPlugged && this.random.fraction() >= this.lossRate;
          if (arrives) for (const answer of this.receive(bytes) ?? []) events.data(answer);
        }
        return Promise.resolve();
      },
      close: () => Promise.resolve(void (isOpen = false)),
    });
  };

  /** What it shows on some channels. Those of all universes are counted through. */
  outputs(first: number, count: number): Uint8Array {
    const outputs = new Uint8Array(count);
    eachPage(first, count, (number, at, from, to) => {
      const page = this.pages.get(number);
      if (page && this.isLive(page)) outputs.set(page.shown.subarray(at, at + to - from), from);
    });
    return outputs;
  }

  powerUp(): void {
    this.pages.clear();
  }

  /** Returns its answers, if it has any. */
  protected abstract receive(bytes: Uint8Array): readonly Uint8Array[] | void;

  protected take(first: number, data: Uint8Array): void {
    eachPage(first, data.length, (number, at, from, to) => {
      const page = this.page(number);
      page.received.set(data.subarray(from, to), at);
      page.heardAtMs = this.clock.now();
    });
  }

  /** Takes a universe's packet, unless it is out of sequence. With `isHeld`, it waits for `showAll`. */
  protected takeUniverse(
    packet: { universe: number; sequence: number; data: Uint8Array },
    isHeld: boolean,
  ): void {
    const page = this.page(packet.universe);
    if (page.sequence !== undefined && isOutOfSequence(packet.sequence, page.sequence)) return;
    page.sequence = packet.sequence;
    this.take(packet.universe * UNIVERSE_CHANNELS, packet.data);
    if (!isHeld) page.shown.set(page.received);
  }

  protected showAll(): void {
    for (const { received, shown } of this.pages.values()) shown.set(received);
  }

  private isLive({ heardAtMs }: Page): boolean {
    return this.clock.now() - heardAtMs < SACN.timeoutMs;
  }

  private page(number: number): Page {
    let page = this.pages.get(number);
    if (!page || !this.isLive(page)) {
      const [received, shown] = [new Uint8Array(UNIVERSE_CHANNELS), new Uint8Array(UNIVERSE_CHANNELS)];
      this.pages.set(number, (page = { received, shown, heardAtMs: this.clock.now() }));
    }
    return page;
  }
}

/** Splits a run of channels by page: `at` is a place in the page, and `from` and `to` are places in the run. */
function eachPage(
  first: number,
  count: number,
  visit: (page: number, at: number, from: number, to: number) => void,
): void {
  for (let from = 0; from < count;) {
    const at = (first + from) % UNIVERSE_CHANNELS;
    const to = Math.min(count, from + UNIVERSE_CHANNELS - at);
    visit((first + from - at) / UNIVERSE_CHANNELS, at, from, to);
    from = to;
  }
}

export class SimulatedDdpDisplay extends SimulatedReceiver {
  protected receive(bytes: Uint8Array): Uint8Array[] | void {
    const packet = readDdp(bytes);
    if (packet.kind === "query") return [ddpStatus({ manufacturer: NAME, model: "", version: "1" })];
    if (packet.kind !== "data") return;
    this.take(packet.offset, packet.data);
    if (packet.push) this.showAll();
  }
}

export class SimulatedSacnReceiver extends SimulatedReceiver {
  private syncAddress = 0;

  protected receive(bytes: Uint8Array): void {
    const packet = readSacn(bytes);
    if (packet.kind === "sync" && packet.syncAddress === this.syncAddress) this.showAll();
    if (packet.kind !== "data" || packet.preview || packet.startCode !== SACN.startCode.levels) return;
    this.syncAddress = packet.syncAddress;
    if (packet.terminated) this.pages.delete(packet.universe);
    else this.takeUniverse(packet, packet.syncAddress > 0);
  }
}

export class SimulatedArtNetNode extends SimulatedReceiver {
  private syncedAtMs = -Infinity;

  protected receive(bytes: Uint8Array): Uint8Array[] | void {
    const packet = readArtNet(bytes);
    const nowMs = this.clock.now();
    if (packet.kind === "data") this.takeUniverse(packet, nowMs < this.syncedAtMs + ARTNET.syncTimeoutMs);
    if (packet.kind === "sync") {
      this.syncedAtMs = nowMs;
      this.showAll();
    }
    if (packet.kind !== "poll") return;
    const universes = [...this.universes].sort((a, b) => a - b);
    return artPollReplies([{ address: "127.0.0.1", shortName: NAME, longName: NAME, universes }]);
  }
}
