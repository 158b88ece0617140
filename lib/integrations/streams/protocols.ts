/** Each protocol's reader, rules and answer to discovery. */
import { artPollReplies, readArtNet } from "../../families/network/packets/artnet";
import { ddpStatus, readDdp } from "../../families/network/packets/ddp";
import { readSacn } from "../../families/network/packets/sacn";
import { ArtNetReceiver } from "./artnet";
import { DdpReceiver } from "./ddp";
import type { Packet, Receiver, ReceiverContext } from "./receiver";
import { SacnReceiver } from "./sacn";
import type { Patch, StreamProtocol } from "./settings";

/** What discovery tells of one stream. */
export interface Listing {
  readonly name: string;
  readonly universes: readonly number[];
}

export interface Protocol {
  readonly read: (bytes: Uint8Array) => Packet;
  readonly Receiver: new (patch: Patch, context: ReceiverContext) => Receiver;
  /** Whether senders look for devices, or sync them, by broadcast. */
  readonly broadcasts: boolean;
  /** Whether an answer goes to the protocol's port, whichever one the question came from. */
  readonly answersToOwnPort?: boolean;
  /** `address` is that of this computer. */
  readonly answer?: (question: Packet, streams: readonly Listing[], address: string) => Buffer[];
}

const MAKER = "ledbus";
/** Of the answer, as senders expect some version. */
const DDP_STATUS_VERSION = "1";

export const PROTOCOLS: Record<StreamProtocol, Protocol> = {
  ddp: {
    read: readDdp,
    Receiver: DdpReceiver,
    broadcasts: true,
    // To DDP, an address is one device.
    answer: (_, [{ name }]) => [ddpStatus({ manufacturer: MAKER, model: name, version: DDP_STATUS_VERSION })],
  },
  // In sACN only sources announce themselves.
  sacn: { read: readSacn, Receiver: SacnReceiver, broadcasts: false },
  artnet: {
    read: readArtNet,
    Receiver: ArtNetReceiver,
    broadcasts: true,
    answersToOwnPort: true,
    answer(question, streams, address) {
      const isAsked = (universe: number) =>
        question.kind === "poll" && universe >= question.min && universe <= question.max;
      const nodes = streams.map(({ name, universes }) => ({
        address,
        shortName: name,
        longName: `${MAKER}: ${name}`,
        universes,
      }));
      return nodes.some(({ universes }) => universes.some(isAsked)) ? artPollReplies(nodes) : [];
    },
  },
};
