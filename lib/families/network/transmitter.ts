import { randomUUID } from "node:crypto";
import type { Cancel, Clock } from "../../core/clock";
import type { LedbusError } from "../../core/errors";
import type { Connector, DatagramLink } from "../../transport/link";
import type { Stretch } from "./layout";
import { afterDeploy } from "./leftovers";
import type { Writer } from "./packets/writer";
import { type Outlet, Patch } from "./patch";

/** Within what sACN and Art-Net both recommend, and a third of the shortest time-out. */
const KEEP_ALIVE_MS = 800;
/** A frame that stays is sent this many more times at short notice, in case it was lost. */
const REPEATS = 3;
const REPEAT_MS = 100;
/** A host limits how often it says that a port is closed, and still light gives it few occasions. */
const REFUSAL_LASTS_MS = 3000;

/** The interface that a transmitter works for. */
export interface Owner {
  readonly frameMs: number;
  writerFor(cid: Uint8Array): Writer;
  heard(bytes: Uint8Array): void;
  lost(cause: LedbusError): void;
  /** `isRefused` has changed. */
  refusalChanged(): void;
}

/** Equal for two interfaces that send the same stream. */
export interface Destination {
  readonly protocol: string;
  readonly device: unknown;
}

/** Those that go on sending between two interfaces. */
const orphans = new Set<Transmitter>();

/**
 * The stream to one device: its link, its packets and their keep-alive. It outlasts a deploy, so that the device
 * sees one source with one run of sequence numbers, and no gap.
 */
export class Transmitter {
  link?: DatagramLink;
  /** Settles when the packets may be written again. */
  sending: Promise<void> = Promise.resolve();
  /** Whether the host has lately said that nothing listens. */
  isRefused = false;
  /** Whether the device has ever answered discovery, so that its silence means something. */
  hasAnswered = false;

  private readonly cid = Buffer.from(randomUUID().replaceAll("-", ""), "hex");
  private readonly patch: Patch;
  private writer: Writer;
  private owner?: Owner;
  private frames = 0;
  private isSending = false;
  private repeatMs = REPEAT_MS;
  private cancelRepeat?: Cancel;
  private refusals = { count: 0, lastAtMs: -Infinity };

  /** The transmitter that an earlier interface has left running, or else a new one. */
  static for(destination: Destination, owner: Owner, clock: Clock): Transmitter {
    const { protocol, device } = destination;
    const transmitter =
      [...orphans].find(
        (each) => each.destination.protocol === protocol && each.destination.device === device,
      ) ?? new Transmitter(destination, owner, clock);
    transmitter.serve(owner);
    return transmitter;
  }

  private constructor(
    private readonly destination: Destination,
    owner: Owner,
    private readonly clock: Clock,
  ) {
    this.writer = owner.writerFor(this.cid);
    this.patch = new Patch(this.writer);
  }

  get frameBytes(): number {
    return this.patch.lit.reduce((sum, { bytes }) => sum + bytes.length, 0);
  }

  /** Opens the link, unless it is open. */
  async connect(connector: Connector<DatagramLink>): Promise<void> {
    this.link ??= await connector({
      data: (bytes) => this.owner?.heard(bytes),
      lost: (cause) => {
        void this.disconnect();
        this.owner?.lost(cause);
      },
    });
  }

  add(stretches: readonly Stretch[]): Outlet[] {
    return this.patch.add(stretches);
  }

  /** Ends a strip's part of the stream: now, or with `keep` once its successor has had the time to take over. */
  remove(outlets: readonly Outlet[], keep: boolean): void {
    if (keep) return afterDeploy(this.clock, () => this.remove(outlets, false));
    const ended = this.patch.remove(outlets);
    this.send(this.writer.farewell?.(ended, this.frames) ?? []);
    if (!this.owner && this.patch.isEmpty) void this.stop();
  }

  /** Sends every packet that has light, and goes on doing so. */
  sendFrame(repeats = REPEATS): void {
    const packets = this.patch.lit;
    this.cancelRepeat?.();
    this.watchRefusals(packets.length > 0);
    if (packets.length === 0) return;
    // Behind a link that has stalled, keep-alives must not pile up.
    if (repeats === REPEATS || !this.isSending) this.send(this.writer.frame(packets, this.frames++));
    const nextAtMs = this.clock.now() + (repeats > 0 ? this.repeatMs : KEEP_ALIVE_MS);
    this.cancelRepeat = this.clock.at(nextAtMs, () => this.sendFrame(repeats - 1), { background: true });
  }

  /** The interface has closed. */
  async leave(): Promise<void> {
    this.owner = undefined;
    if (this.patch.isEmpty) return this.stop();
    orphans.add(this);
    this.link?.setBackground?.(true);
  }

  private serve(owner: Owner): void {
    orphans.delete(this);
    this.owner = owner;
    this.writer = owner.writerFor(this.cid);
    this.patch.rewrite(this.writer);
    // Moving light must not be taken for a frame that stays.
    this.repeatMs = Math.min(KEEP_ALIVE_MS, Math.max(REPEAT_MS, 2 * owner.frameMs));
    this.link?.setBackground?.(false);
  }

  private send(datagrams: readonly Uint8Array[]): void {
    if (!this.link || datagrams.length === 0) return;
    this.isSending = true;
    this.sending = this.link.send(datagrams).then(() => void (this.isSending = false));
  }

  private watchRefusals(isStreaming: boolean): void {
    const count = this.link?.refusals ?? 0;
    const nowMs = this.clock.now();
    if (count > this.refusals.count) this.refusals.lastAtMs = nowMs;
    this.refusals.count = count;
    const isRefused = isStreaming && nowMs < this.refusals.lastAtMs + REFUSAL_LASTS_MS;
    if (isRefused === this.isRefused) return;
    this.isRefused = isRefused;
    this.owner?.refusalChanged();
  }

  private stop(): Promise<void> {
    orphans.delete(this);
    this.cancelRepeat?.();
    return this.disconnect();
  }

  private async disconnect(): Promise<void> {
    const { link } = this;
    this.link = undefined;
    this.isSending = false;
    this.sending = Promise.resolve();
    await link?.close();
  }
}
