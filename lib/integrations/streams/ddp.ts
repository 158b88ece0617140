/**
 * The rules of DDP for a display. It has no priorities, so the first sender keeps the pixels until it falls silent.
 * Sequence numbers are not read: they serve to skip repeats, which do no harm, and LedFx gives a whole frame one number.
 */
import { DDP, type DdpData, type DdpPacket } from "../../families/network/packets/ddp";
import type { Receiver, ReceiverContext } from "./receiver";
import { type Patch, PROTOCOL_FACTS } from "./settings";
import type { Ending, Source } from "./sources";

const { silenceMs } = PROTOCOL_FACTS.ddp;

interface Sender {
  readonly source: Source;
  heardAtMs: number;
  pushedAtMs: number;
}

export class DdpReceiver implements Receiver<DdpPacket> {
  readonly universes = [];
  private sender?: Sender;

  constructor(
    private readonly patch: Patch,
    private readonly context: ReceiverContext,
  ) {}

  concerns(packet: DdpPacket): boolean {
    if (packet.kind !== "data" || packet.data.length === 0) return false;
    const at = packet.offset - this.patch.offset;
    return at + packet.data.length > 0 && at < this.orderOf(packet).length * this.context.frame.pixelCount;
  }

  take(packet: DdpPacket, address: string): void {
    if (packet.kind !== "data") return;
    const { frame, clock } = this.context;
    const nowMs = clock.now();
    const isOurs = this.concerns(packet);
    const isKnown = this.sender?.source.address === address;
    // A push may come with another node's pixels, or with none. And FPP leaves out the packets that have not changed.
    const sender = isKnown ? this.sender : isOurs ? this.admit(address, nowMs) : undefined;
    if (!sender) return;
    sender.heardAtMs = nowMs;
    const at = packet.offset - this.patch.offset;
    if (isOurs) {
      frame.order = this.orderOf(packet);
      frame.write(at, packet.data);
    }
    if (packet.push) {
      sender.pushedAtMs = nowMs;
      frame.show();
    } else if (isOurs && nowMs - sender.pushedAtMs >= silenceMs) {
      // This sender may never push.
      if (at + packet.data.length >= frame.channelCount) frame.show();
      else frame.showSoon();
    }
  }

  expire(heardByMs: number): number {
    const { sender } = this;
    if (!sender || sender.heardAtMs > heardByMs) return sender?.heardAtMs ?? Infinity;
    this.remove(sender, "timeout");
    return Infinity;
  }

  keepOnly(allows: (address: string) => boolean): void {
    if (this.sender && !allows(this.sender.source.address)) this.remove(this.sender, "not allowed");
  }

  private remove({ source }: Sender, why: Ending): void {
    const { frame, sources } = this.context;
    this.sender = undefined;
    frame.reset(false);
    frame.showSoon();
    sources.release(source, why);
  }

  /** Only a packet that says RGBW can be believed. */
  private orderOf({ type }: DdpData): string {
    const { order } = this.patch;
    return type === DDP.type.rgbw && order.length === 3 ? `${order}w` : order;
  }

  private admit(address: string, nowMs: number): Sender | undefined {
    const { frame, sources, drop } = this.context;
    this.expire(nowMs - silenceMs);
    if (this.sender) return void drop("too many sources");
    frame.reset(true);
    const source = sources.hold({ key: address, address });
    return (this.sender = { source, heardAtMs: nowMs, pushedAtMs: -Infinity });
  }
}
