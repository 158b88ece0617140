import { EventEmitter } from "node:events";
import { isDeepStrictEqual } from "node:util";
import { type Cancel, type Clock, timeOutAt } from "../../core/clock";
import { type LedbusError, toLedbusError, within } from "../../core/errors";
import { multicastAddressOf } from "../../families/network/packets/sacn";
import { Feed } from "../../surface/feed";
import type { Surface } from "../../surface/surface";
import { memberOf } from "./addresses";
import { Frame } from "./frame";
import { type Listener, Port } from "./port";
import { PROTOCOLS } from "./protocols";
import type { Drop, Packet, Receiver } from "./receiver";
import { PROTOCOL_FACTS, type StreamSettings } from "./settings";
import { type Source, Sources } from "./sources";

/** All that depends on the patch and on the number of pixels. */
interface Intake {
  readonly frame: Frame;
  readonly receiver: Receiver;
}

/**
 * Lays what senders stream over some pixels. It can move to another surface and take other settings while it runs,
 * without losing its port or its picture. "change" is about its sources, its drops or its port, and can come often.
 */
export class Stream extends EventEmitter<{ change: [] }> implements Listener {
  /** How many packets were dropped for each reason, the latest reason last. */
  readonly drops = new Map<Drop, number>();
  allows: Listener["allows"] = () => false;
  private settings!: StreamSettings;
  private readonly feed = new Feed();
  private readonly senders = new Sources(() => this.sourcesChanged());
  private intake?: Intake;
  private port?: Port;
  private misfit?: LedbusError;
  private cancelExpiry?: Cancel;
  /** Ends what an earlier intake left: its picture, and its sources. */
  private endLeftovers?: () => void;

  constructor(private readonly clock: Clock) {
    super();
  }

  get name(): string {
    return this.settings.name;
  }

  get sources(): Source[] {
    return this.senders.all;
  }

  get isListening(): boolean {
    return this.port?.isListening ?? false;
  }

  /** Why it cannot receive, while that lasts. */
  get trouble(): LedbusError | undefined {
    return this.misfit ?? this.port?.trouble;
  }

  get universes(): readonly number[] {
    return this.intake?.receiver.universes ?? [];
  }

  get groups(): string[] {
    if (!this.settings.multicast) return [];
    return [...this.universes, ...(this.intake?.receiver.syncUniverses ?? [])].map(multicastAddressOf);
  }

  /** Call again whenever the surface has other pixels. Settings that do not fit them become its `trouble`. */
  place(surface: Surface, settings: StreamSettings): void {
    const before = this.settings as StreamSettings | undefined;
    this.settings = settings;
    this.allows = memberOf(settings.allow);
    this.intake?.receiver.keepOnly(this.allows);
    try {
      within("stream", () => this.fit(surface, before), "INVALID_CONFIG");
      this.misfit = undefined;
    } catch (cause) {
      this.misfit = toLedbusError(cause, "INVALID_CONFIG");
      this.close();
    }
    this.emit("change");
  }

  /** The light beneath returns. */
  close(): void {
    this.port?.leave(this);
    this.retire();
    this.port = this.intake = undefined;
    this.endLeftovers?.();
    this.feed.cover([]);
    this.watch(Infinity);
  }

  take(packet: Packet, address: string, bytes: Uint8Array): void {
    const receiver = this.intake?.receiver;
    if (!receiver) return;
    if (packet.kind === "bad") this.drop(this.allows(address) ? packet.why : "not allowed");
    else if (this.allows(address)) receiver.take(packet, address, bytes);
    else if (receiver.concerns(packet)) this.drop("not allowed");
  }

  portChanged(): void {
    this.emit("change");
  }

  private fit(surface: Surface, before: StreamSettings | undefined): void {
    const { settings, clock } = this;
    const { patch, bind, port } = settings;
    const pixels = surface.find(settings.target);
    if (this.intake?.frame.pixelCount !== pixels.length || !isDeepStrictEqual(before?.patch, patch)) {
      this.retire();
      this.intake = this.createIntake(pixels.length);
    }
    this.feed.place(surface, pixels, settings);
    // The time-out may be another.
    this.expire();
    const last = this.port;
    this.port = Port.join({ protocol: patch.protocol, bind, port }, this, clock);
    if (last !== this.port) last?.leave(this);
  }

  private createIntake(pixelCount: number): Intake {
    const { clock, feed, senders: sources, drop } = this;
    const { patch } = this.settings;
    const frame = new Frame(clock, feed, pixelCount, patch.order);
    const regroup = () => this.port?.regroup();
    const receiver = new PROTOCOLS[patch.protocol].Receiver(patch, { clock, frame, sources, drop, regroup });
    return { frame, receiver };
  }

  /**
   * The picture and the sources stay until a sender which goes on has been heard, so that it is not seen to stop.
   * A long time-out does not prolong that, as the new settings may never hear that sender.
   */
  private retire(): void {
    const { intake, senders, clock } = this;
    const left = senders.all.map((source) => senders.hold(source));
    this.endLeftovers?.();
    intake?.receiver.expire(Infinity);
    intake?.frame.close();
    this.intake = undefined;
    if (left.length === 0) return this.feed.cover([]);
    const end = () => {
      cancel();
      this.endLeftovers = undefined;
      for (const source of left) senders.release(source, "timeout");
    };
    const { timeoutMs, patch } = this.settings;
    const cancel = clock.at(
      clock.now() + Math.min(timeoutMs, PROTOCOL_FACTS[patch.protocol].silenceMs),
      () => {
        end();
        this.expire();
        if (senders.all.length === 0) this.feed.cover([]);
      },
    );
    this.endLeftovers = end;
  }

  private readonly drop = (why: Drop): void => {
    const count = this.drops.get(why) ?? 0;
    this.drops.delete(why);
    this.drops.set(why, count + 1);
    this.emit("change");
  };

  private sourcesChanged(): void {
    if (!this.cancelExpiry) this.watch(this.clock.now());
    this.emit("change");
  }

  /** One timer serves all sources, and no packet has to move it. */
  private watch(heardAtMs: number): void {
    const dueAtMs = heardAtMs + this.settings.timeoutMs;
    this.cancelExpiry?.();
    this.cancelExpiry = dueAtMs < Infinity ? timeOutAt(this.clock, dueAtMs, this.expire) : undefined;
  }

  private readonly expire = (): void => {
    this.watch(this.intake?.receiver.expire(this.clock.now() - this.settings.timeoutMs) ?? Infinity);
  };
}
