/** Frames of the bridge protocol: a body and its CRC-32, COBS-encoded between two zero bytes. */

export const CRC_BYTES = 4;

const CRC_TABLE = Int32Array.from({ length: 256 }, (_, byte) => {
  let crc = byte;
  for (let bit = 0; bit < 8; bit++) crc = crc & 1 ? (crc >>> 1) ^ 0xedb88320 : crc >>> 1;
  return crc;
});

/** CRC-32 as in zlib, whose own `crc32` needs Node 20.15. */
export function crc32(bytes: Uint8Array, size = bytes.length): number {
  let crc = -1;
  for (let i = 0; i < size; i++) crc = CRC_TABLE[(crc ^ bytes[i]) & 0xff] ^ (crc >>> 8);
  return ~crc >>> 0;
}

/** The most bytes that a body of this size takes on the wire. */
export function wireBytes(bodyBytes: number): number {
  const stuffed = bodyBytes + CRC_BYTES;
  return stuffed + Math.floor(stuffed / 254) + 3;
}

/** The frame of the first `size` bytes of `body`. */
export function encodeFrame(body: Uint8Array, size = body.length): Buffer {
  const crc = crc32(body, size);
  const frame = Buffer.allocUnsafe(wireBytes(size));
  let codeAt = 1;
  let end = 2;
  for (let i = 0; i < size + CRC_BYTES; i++) {
    const byte = i < size ? body[i] : (crc >>> (8 * (i - size))) & 0xff;
    if (byte !== 0) frame[end++] = byte;
    if (byte === 0 || end - codeAt === 0xff) {
      frame[codeAt] = end - codeAt;
      codeAt = end++;
    }
  }
  frame[codeAt] = end - codeAt;
  frame[0] = frame[end++] = 0;
  return frame.subarray(0, end);
}

/** The body is the first `size` bytes of `buffer`, which is valid only until the parser reads on. */
export type OnBody = (buffer: Buffer, size: number) => void;

/** Finds frames in a stream of any fragments. Whatever came before, the next whole frame is read. */
export class FrameParser {
  /** Frames dropped for their encoding, length or CRC. */
  damaged = 0;
  private readonly decoded: Buffer;
  private length = 0;
  private code = 0;
  private leftInBlock = 0;

  constructor(maxBodyBytes: number) {
    this.decoded = Buffer.alloc(maxBodyBytes + CRC_BYTES);
  }

  /** Returns the bodies of the intact frames that these bytes complete. */
  push(bytes: Uint8Array): Buffer[] {
    const bodies: Buffer[] = [];
    this.read(bytes, (buffer, size) => bodies.push(Buffer.from(buffer.subarray(0, size))));
    return bodies;
  }

  /** As `push`, without a copy of each body. */
  read(bytes: Uint8Array, onBody: OnBody): void {
    for (let i = 0; i < bytes.length; i++) {
      const byte = bytes[i];
      if (byte === 0) {
        this.endFrame(onBody);
      } else if (this.leftInBlock > 0) {
        this.append(byte);
        this.leftInBlock--;
      } else {
        if (this.code !== 0 && this.code !== 0xff) this.append(0);
        this.code = byte;
        this.leftInBlock = byte - 1;
      }
    }
  }

  private append(byte: number): void {
    if (this.length < this.decoded.length) this.decoded[this.length] = byte;
    this.length++;
  }

  private endFrame(onBody: OnBody): void {
    if (this.code === 0) return;
    const size = this.length - CRC_BYTES;
    const whole = this.leftInBlock === 0 && size >= 0 && this.length <= this.decoded.length;
    this.length = this.code = this.leftInBlock = 0;
    if (whole && crc32(this.decoded, size) === this.decoded.readUInt32LE(size)) onBody(this.decoded, size);
    else this.damaged++;
  }
}
