import { DDP } from "./ddp";
import type { Writer } from "./writer";

const { at, flag } = DDP;

export const DDP_WRITER: Writer = {
  dataAt: at.data,

  head({ block, bytes }) {
    bytes[at.type] = block.hasWhite ? DDP.type.rgbw : DDP.type.rgb;
    bytes[at.destination] = DDP.destination.display;
    bytes.writeUInt32BE(block.first, at.offset);
    bytes.writeUInt16BE(block.channels, at.length);
  },

  frame: (packets, frame) =>
    packets.map(({ bytes }, i) => {
      bytes[at.flags] = flag.version | (i === packets.length - 1 ? flag.push : 0);
      // One number a frame. WLED can drop the four numbers before that of the last push, which a long frame would reach.
      bytes[at.sequence] = (frame % 15) + 1;
      return bytes;
    }),
};
