import { universeOf } from "../layout";
import { putText } from "./common";
import { SACN } from "./sacn";
import type { Writer } from "./writer";

export interface SacnSource {
  readonly cid: Uint8Array;
  readonly name: string;
  readonly priority: number;
  /** The universe that sync packets name, or 0 for none. */
  readonly syncAddress: number;
}

const { at } = SACN;
const FAREWELLS = 3;

export function sacnWriter({ cid, name, priority, syncAddress }: SacnSource): Writer {
  const syncPacket = Buffer.alloc(SACN.sync.bytes);
  writeLayers(syncPacket, cid, SACN.rootVector.extended, SACN.framingVector.sync);
  syncPacket.writeUInt16BE(syncAddress, SACN.sync.at.address);

  return {
    dataAt: at.data,

    head({ block, bytes }) {
      bytes.fill(0, 0, at.data);
      writeLayers(bytes, cid, SACN.rootVector.data, SACN.framingVector.data);
      putText(bytes, at.name, SACN.nameBytes, name);
      bytes[at.priority] = priority;
      bytes.writeUInt16BE(syncAddress, at.syncAddress);
      bytes.writeUInt16BE(universeOf(block), at.universe);
      writeLength(bytes, at.dmpLength);
      bytes.set(SACN.dmpHeader, at.dmpHeader);
      bytes.writeUInt16BE(1 + block.channels, at.count);
    },

    frame(packets, frame) {
      const datagrams = packets.map(({ bytes }) => bytes);
      for (const bytes of datagrams) bytes[at.sequence] = frame % 256;
      syncPacket[SACN.sync.at.sequence] = frame % 256;
      if (syncAddress > 0) datagrams.push(syncPacket);
      return datagrams;
    },

    // They hold the last levels, because WLED shows them.
    farewell: (packets, frame) =>
      Array.from({ length: FAREWELLS }, (_, round) =>
        packets.map(({ bytes }) => {
          const last = Buffer.from(bytes);
          last[at.sequence] = (frame + round) % 256;
          last[at.options] = SACN.option.terminated;
          return last;
        }),
      ).flat(),
  };
}

/** The root layer and the start of the framing layer, which data and sync packets share. */
function writeLayers(bytes: Buffer, cid: Uint8Array, rootVector: number, framingVector: number): void {
  bytes.set(SACN.preamble);
  writeLength(bytes, at.rootLength);
  bytes.writeUInt32BE(rootVector, at.rootVector);
  bytes.set(cid, at.cid);
  writeLength(bytes, at.framingLength);
  bytes.writeUInt32BE(framingVector, at.framingVector);
}

function writeLength(bytes: Buffer, layerAt: number): void {
  bytes.writeUInt16BE(SACN.lengthFlags | (bytes.length - layerAt), layerAt);
}
