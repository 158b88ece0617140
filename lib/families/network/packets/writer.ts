import type { Block } from "../layout";

/** One datagram of light. It is kept from frame to frame, and written in place. */
export interface Packet {
  readonly block: Block;
  readonly bytes: Buffer;
}

/** How a protocol dresses channels for the wire. `frame` counts the frames sent to the device, from 0. */
export interface Writer {
  /** Where the channels begin in a packet. */
  readonly dataAt: number;
  /** Writes what stays the same from frame to frame. */
  head(packet: Packet): void;
  /** Numbers the packets. Returns their datagrams, and whatever makes a device show them all at once. */
  frame(packets: readonly Packet[], frame: number): Uint8Array[];
  /** What tells a device that these packets will come no more. Without it, a device waits for its time-out. */
  farewell?(packets: readonly Packet[], frame: number): Uint8Array[];
}
