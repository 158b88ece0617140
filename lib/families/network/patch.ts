import type { Block, Stretch } from "./layout";
import type { Packet, Writer } from "./packets/writer";

export interface PatchedPacket extends Packet {
  /** False until it has been given light. Until then it is not sent, and the device keeps what it shows. */
  isLit: boolean;
  readonly outlets: Set<Outlet>;
}

/** A stretch's place in its packet. */
export interface Outlet {
  readonly stretch: Stretch;
  readonly packet: PatchedPacket;
  /** A view of the packet's bytes. */
  readonly channels: Uint8Array;
}

/** The packets for one device, and whose channels they carry. Strips may share a universe. */
export class Patch {
  /** In the order of their channels. */
  private packets: PatchedPacket[] = [];

  constructor(private writer: Writer) {}

  get isEmpty(): boolean {
    return this.packets.length === 0;
  }

  get lit(): Packet[] {
    return this.packets.filter(({ isLit }) => isLit);
  }

  /** Takes up new settings of the same protocol. */
  rewrite(writer: Writer): void {
    this.writer = writer;
    for (const packet of this.packets) writer.head(packet);
  }

  /** Finds each stretch its packet. One that is there already keeps its light. */
  add(stretches: readonly Stretch[]): Outlet[] {
    const outlets = stretches.map((stretch) => {
      const packet = this.packetFor(stretch.block);
      const start = this.writer.dataAt + stretch.at;
      const outlet = { stretch, packet, channels: packet.bytes.subarray(start, start + stretch.channels) };
      packet.outlets.add(outlet);
      return outlet;
    });
    this.packets.sort((a, b) => a.block.first - b.block.first);
    return outlets;
  }

  /** Returns the lit packets that this ends. In those that go on, channels that no strip has any more go dark. */
  remove(outlets: readonly Outlet[]): Packet[] {
    for (const outlet of outlets) {
      const others = outlet.packet.outlets;
      others.delete(outlet);
      if (others.size === 0) continue;
      const kept = Array.from(others, ({ channels }) => ({ channels, values: Uint8Array.from(channels) }));
      outlet.channels.fill(0);
      for (const { channels, values } of kept) channels.set(values);
    }
    const ended = this.packets.filter(({ outlets, isLit }) => isLit && outlets.size === 0);
    this.packets = this.packets.filter(({ outlets }) => outlets.size > 0);
    return ended;
  }

  private packetFor(block: Block): PatchedPacket {
    const { first, channels, hasWhite } = block;
    const same = this.packets.find(
      (other) =>
        other.block.first === first && other.block.channels === channels && other.block.hasWhite === hasWhite,
    );
    if (same) return same;

    // What overlaps is left from before a deploy that changed the strip, and would paint over its successor.
    this.packets = this.packets.filter(
      ({ block: other }) => other.first >= first + channels || other.first + other.channels <= first,
    );
    const bytes = Buffer.alloc(this.writer.dataAt + channels);
    const packet = { block, bytes, isLit: false, outlets: new Set<Outlet>() };
    this.writer.head(packet);
    this.packets.push(packet);
    return packet;
  }
}
