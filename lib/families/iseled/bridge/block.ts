import { BlockKind } from "./protocol";

const RECORD_HEADER_BYTES = 3;
const LONGEST_RUN = 255;

/** Room for a Set_Dim and a Set_RGB that each start a record. */
const PAIR_BYTES = 2 * RECORD_HEADER_BYTES + 1 + 3;

/** Commands in order, as the records of a `block` request. Those to consecutive addresses share a record. */
export class Records {
  commands = 0;
  private readonly buffer: Buffer;
  private length = 0;
  private countAt = 0;
  /** The header of a command that would continue the last record. */
  private continuation = -1;

  constructor(capacityBytes: number) {
    this.buffer = Buffer.allocUnsafe(capacityBytes);
  }

  get bytes(): Buffer {
    return this.buffer.subarray(0, this.length);
  }

  get size(): number {
    return this.length;
  }

  get hasRoom(): boolean {
    return this.length + PAIR_BYTES <= this.buffer.length;
  }

  clear(): void {
    this.commands = this.length = 0;
    this.continuation = -1;
  }

  /** `rgb` is 0xRRGGBB. */
  setRgb(address: number, rgb: number): void {
    this.begin(BlockKind.rgb, address);
    this.buffer[this.length++] = rgb >> 16;
    this.buffer[this.length++] = rgb >> 8;
    this.buffer[this.length++] = rgb;
  }

  /** `shifts` has two bits a channel, red lowest. */
  setDim(address: number, shifts: number): void {
    this.begin(BlockKind.dim, address);
    this.buffer[this.length++] = shifts;
  }

  private begin(kind: number, address: number): void {
    const header = (kind << 12) | address;
    if (header !== this.continuation || address === 0 || this.buffer[this.countAt] === LONGEST_RUN) {
      this.countAt = this.buffer.writeUInt16LE(header, this.length);
      this.buffer[this.countAt] = 0;
      this.length += RECORD_HEADER_BYTES;
    }
    this.buffer[this.countAt]++;
    this.continuation = header + 1;
    this.commands++;
  }
}

/** A block of light. All Set_Dim commands go first, which shows nothing, and keeps the runs of both kinds long. */
export class LightBlock {
  readonly dims: Records;
  readonly colours: Records;

  constructor(private capacityBytes: number) {
    this.dims = new Records(capacityBytes);
    this.colours = new Records(capacityBytes);
  }

  /** Empties the block, which then takes this many bytes: no more than it was made for. */
  restart(capacityBytes: number): this {
    this.capacityBytes = capacityBytes;
    this.dims.clear();
    this.colours.clear();
    return this;
  }

  get commands(): number {
    return this.dims.commands + this.colours.commands;
  }

  /** Valid until the next `restart`. */
  get bytes(): Buffer {
    return this.dims.size === 0 ? this.colours.bytes : Buffer.concat([this.dims.bytes, this.colours.bytes]);
  }

  /** Whether one more pixel or group fits in this share of the block. */
  hasRoom(share = 1): boolean {
    return this.dims.size + this.colours.size + PAIR_BYTES <= share * this.capacityBytes;
  }
}
