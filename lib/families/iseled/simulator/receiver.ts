/** The simulated bridge's receiving side: bytes cross the UART, wait in the buffer, and become requests. */
import { FrameParser } from "../bridge/framing";
import { HEADER_BYTES, REPLY_FLAG } from "../bridge/protocol";

/** Bytes that cross the UART back to back. */
interface Burst {
  bytes: Buffer;
  startMs: number;
}

export interface Arrival {
  readonly body: Buffer;
  /** When its last byte came in. */
  readonly atMs: number;
}

export class Receiver {
  overflowedBytes = 0;
  peakBufferedBytes = 0;
  private parser: FrameParser;
  private onWire: Burst[] = [];
  private wireFreeMs = -Infinity;
  private buffered: Burst[] = [];
  private bufferedBytes = 0;

  constructor(
    private readonly byteMs: number,
    private readonly bufferBytes: number,
    private readonly maxRequestBytes: number,
  ) {
    this.parser = new FrameParser(maxRequestBytes);
  }

  /** The host hands bytes to its UART, which sends them after any that it still has. */
  send(bytes: Uint8Array, nowMs: number): void {
    if (bytes.length === 0) return;
    const startMs = Math.max(nowMs, this.wireFreeMs);
    this.onWire.push({ bytes: Buffer.from(bytes), startMs });
    this.wireFreeMs = startMs + bytes.length * this.byteMs;
  }

  /** Buffers what came in while the bridge was busy with a request of `heldBytes`, and drops the excess. */
  bufferUntil(timeMs: number, heldBytes: number): void {
    while (this.onWire.length > 0) {
      const { bytes, startMs } = this.onWire[0];
      const arrived = Math.min(bytes.length, Math.floor((timeMs - startMs) / this.byteMs));
      if (arrived <= 0) break;
      const kept = Math.max(0, Math.min(arrived, this.bufferBytes - heldBytes - this.bufferedBytes));
      if (kept > 0) this.buffered.push({ bytes: bytes.subarray(0, kept), startMs });
      this.bufferedBytes += kept;
      this.overflowedBytes += arrived - kept;
      this.consume(this.onWire, arrived);
    }
    this.peakBufferedBytes = Math.max(this.peakBufferedBytes, heldBytes + this.bufferedBytes);
  }

  /** The next request, even if it is still on the wire: an idle bridge reads bytes as fast as they come. */
  nextRequest(): Arrival | undefined {
    for (;;) {
      const bursts = this.buffered.length > 0 ? this.buffered : this.onWire;
      if (bursts.length === 0) return undefined;
      const { bytes, startMs } = bursts[0];
      const count = bytes.indexOf(0) + 1 || bytes.length;
      const body = this.parser.push(bytes.subarray(0, count)).at(0);
      if (bursts === this.buffered) this.bufferedBytes -= count;
      this.consume(bursts, count);
      if (body && body.length >= HEADER_BYTES && !(body[2] & REPLY_FLAG)) {
        return { body, atMs: startMs + count * this.byteMs };
      }
    }
  }

  clear(): void {
    this.parser = new FrameParser(this.maxRequestBytes);
    this.onWire = [];
    this.wireFreeMs = -Infinity;
    this.buffered = [];
    this.bufferedBytes = 0;
  }

  private consume(bursts: Burst[], count: number): void {
    const burst = bursts[0];
    burst.bytes = burst.bytes.subarray(count);
    burst.startMs += count * this.byteMs;
    if (burst.bytes.length === 0) bursts.shift();
  }
}
