import { universeOf } from "../layout";
import { ARTNET, artNetPacket } from "./artnet";
import type { Writer } from "./writer";

const { at, opcode } = ARTNET;

export function artNetWriter({ sync }: { sync: boolean }): Writer {
  const header = artNetPacket(opcode.dmx);
  const syncPacket = artNetPacket(opcode.sync);
  return {
    dataAt: at.data,

    head({ block, bytes }) {
      bytes.set(header);
      bytes.writeUInt16LE(universeOf(block), at.universe);
      bytes.writeUInt16BE(block.channels, at.length);
    },

    frame(packets, frame) {
      const datagrams = packets.map(({ bytes }) => bytes);
      // 0 would switch the receiver's ordering off.
      for (const bytes of datagrams) bytes[at.sequence] = (frame % 255) + 1;
      if (sync) datagrams.push(syncPacket);
      return datagrams;
    },
  };
}
