import type { Line } from "../../engine/line";
import type { ByteLink, Connector } from "../../transport/link";
import { serialTimeMs } from "../../transport/memory";
import { COMMAND, FLUSH_BYTES, fromWord, HOLD_OFF_MS, Operation, packet } from "./codec";
import type { ColourPacket } from "./planner";

/** A UART may run a little slow. Pacing at its nominal rate would then build a backlog for as long as a flood lasts. */
const BAUD_TOLERANCE = 1.01;
/** Bytes leave a USB adapter or a network later than they are written, so each hold-off gets this much more. */
const LATENCY_MS = 10;

/** One connection to the bus. It paces packets, and remembers the drivers' sticky settings. */
export class Wire {
  /** The active memory; unknown when the port opens. */
  selected?: number;
  private direct?: boolean;

  private constructor(
    readonly line: Line,
    private readonly link: ByteLink,
    private readonly baud: number,
  ) {}

  static async open(line: Line, connector: Connector<ByteLink>, baud: number): Promise<Wire> {
    const wire = new Wire(line, await line.open(connector), baud);
    // The drivers may have powered up with the port, or have been left in mid-packet or in memory mode.
    await wire.holdOff(HOLD_OFF_MS.powerUp);
    wire.write(new Uint8Array(FLUSH_BYTES));
    // The document does not say how a driver finds the next start, so the first packet may be lost with the half one.
    await wire.writeMode(true);
    await wire.writeMode(true);
    await line.quiet();
    return wire;
  }

  /** Whether colours go to the LEDs, not to a memory. */
  get isDirect(): boolean {
    return this.direct === true;
  }

  /** Writes a colour at once, and returns when it will have left. */
  writeColour({ target, word }: Omit<ColourPacket, "reaches">): number {
    return this.write(packet(target, ...fromWord(word)));
  }

  async colour(colour: Omit<ColourPacket, "reaches">): Promise<void> {
    await this.line.room();
    this.writeColour(colour);
  }

  async command(operation: number, first?: number, second?: number): Promise<void> {
    await this.line.room();
    this.write(packet(COMMAND, operation, first, second));
  }

  async select(memory: number): Promise<void> {
    await this.command(Operation.memorySelect, memory);
    this.selected = memory;
  }

  async writeMode(direct: boolean): Promise<void> {
    await this.command(Operation.writeMode, direct ? 0 : 1);
    this.direct = direct;
  }

  /** Fills a memory without touching the light, and ends in direct mode. */
  async store(memory: number, packets: readonly ColourPacket[]): Promise<void> {
    if (packets.length === 0) return;
    await this.select(memory);
    await this.writeMode(false);
    for (const colour of packets) await this.colour(colour);
    await this.writeMode(true);
  }

  async softReset(): Promise<void> {
    await this.command(Operation.softReset);
    this.direct = true;
    this.selected = 0;
    await this.holdOff(HOLD_OFF_MS.softReset);
  }

  /** Counts from the end of the last packet on the wire. */
  holdOff(ms: number): Promise<void> {
    return this.line.quiet(ms + LATENCY_MS);
  }

  private write(bytes: Uint8Array): number {
    const durationMs = serialTimeMs(bytes.length, this.baud) * BAUD_TOLERANCE;
    this.link.write(bytes);
    return this.line.book(durationMs);
  }
}
