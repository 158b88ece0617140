/** What the rules of each protocol have in common. They work on packets that were read already, and have no socket. */
import type { Clock } from "../../core/clock";
import type { ArtNetPacket } from "../../families/network/packets/artnet";
import type { BadPacket } from "../../families/network/packets/common";
import type { DdpPacket } from "../../families/network/packets/ddp";
import type { SacnPacket } from "../../families/network/packets/sacn";
import type { Frame } from "./frame";
import type { Sources } from "./sources";

export type Packet = DdpPacket | SacnPacket | ArtNetPacket;

/** Why a packet was dropped, in the words that a user sees. */
export type Drop =
  BadPacket["why"] | "not allowed" | "out of sequence" | "too many sources" | "preview" | "sync lost";

export interface ReceiverContext {
  readonly clock: Clock;
  readonly frame: Frame;
  readonly sources: Sources;
  readonly drop: (why: Drop) => void;
  /** Call when `syncUniverses` has grown. */
  readonly regroup: () => void;
}

export interface Receiver<P extends Packet = Packet> {
  /** Those that hold its pixels. */
  readonly universes: readonly number[];
  /** Others on which its sources send sync packets. */
  readonly syncUniverses?: ReadonlySet<number>;
  /** Whether a packet has data for its pixels. */
  concerns(packet: P): boolean;
  /** `bytes` is the datagram that `packet` was read from. */
  take(packet: P, address: string, bytes: Uint8Array): void;
  /** Forgets the sources that were last heard by this time. Returns when the most silent of the rest was heard. */
  expire(heardByMs: number): number;
  /** Forgets the sources whose addresses are not allowed. */
  keepOnly(allows: (address: string) => boolean): void;
}
