/** Asking a device who it is. That is the only answer that these protocols have, and many devices never give it. */
import type { Line } from "../../engine/line";
import type { DatagramLink } from "../../transport/link";
import { ARTNET, artNetPacket, readArtNet } from "./packets/artnet";
import { ddpQuery, readDdp } from "./packets/ddp";

/** What a device says of itself. */
export interface DeviceInfo {
  readonly name: string;
  readonly version?: string;
  /** Those that it shows, if it says. */
  readonly universes?: readonly number[];
}

export interface Discovery {
  readonly question: Uint8Array;
  /** How long a device may take. */
  readonly limitMs: number;
  /** Whether the answer goes to the protocol's port, and not to the one that asked. */
  readonly answersToOwnPort: boolean;
  read(bytes: Uint8Array): DeviceInfo | undefined;
}

export const DDP_DISCOVERY: Discovery = {
  question: ddpQuery(),
  // The tries must span more than a second: the stream node, for one, answers no more often.
  limitMs: 2000,
  answersToOwnPort: false,
  read(bytes) {
    const packet = readDdp(bytes);
    if (packet.kind !== "status") return undefined;
    return { name: `${packet.manufacturer} ${packet.model}`.trim(), version: packet.version };
  },
};

export const ARTNET_DISCOVERY: Discovery = {
  question: artNetPacket(ARTNET.opcode.poll),
  limitMs: 3000,
  answersToOwnPort: true,
  read(bytes) {
    const packet = readArtNet(bytes);
    if (packet.kind !== "reply") return undefined;
    return { name: packet.longName || packet.shortName, universes: packet.universes };
  },
};

/** A question or its answer may be lost. */
const TRIES = 3;
const LOOK_EVERY_MS = 50;

/** Asks one device, and gathers its answer. Light goes on meanwhile. */
export class Inquiry {
  private answer?: { info: DeviceInfo; universes: Set<number> };
  private running?: Promise<DeviceInfo | undefined>;

  constructor(private readonly discovery: Discovery) {}

  /** Those who ask at the same time share one answer. Rejects if the line fails. */
  ask(line: Line, link: DatagramLink): Promise<DeviceInfo | undefined> {
    return (this.running ??= this.run(line, link).finally(() => (this.running = undefined)));
  }

  heard(bytes: Uint8Array): void {
    const info = this.discovery.read(bytes);
    if (!info) return;
    // A node with many universes answers in several packets.
    this.answer ??= { info, universes: new Set() };
    for (const universe of info.universes ?? []) this.answer.universes.add(universe);
  }

  private async run(line: Line, link: DatagramLink): Promise<DeviceInfo | undefined> {
    const { question, limitMs, answersToOwnPort } = this.discovery;
    const pause = () => line.until(line.clock.now() + LOOK_EVERY_MS);
    const ear = answersToOwnPort ? await link.overhear?.() : undefined;
    try {
      this.answer = undefined;
      // Pauses are counted, not time, so that a stalled event loop is not taken for a silent device.
      const looksPerTry = Math.ceil(limitMs / TRIES / LOOK_EVERY_MS);
      for (let look = 0; look < TRIES * looksPerTry && !this.answer; look++) {
        if (look % looksPerTry === 0) void link.send([question]);
        await pause();
      }
      await pause();
      return this.gathered();
    } finally {
      await ear?.close();
    }
  }

  private gathered(): DeviceInfo | undefined {
    if (!this.answer?.info.universes) return this.answer?.info;
    return { ...this.answer.info, universes: [...this.answer.universes].sort((a, b) => a - b) };
  }
}
