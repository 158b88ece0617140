/** The rules of Art-Net 4 for a node with outputs. */
import { type ArtDmx, ARTNET, type ArtNetPacket } from "../../families/network/packets/artnet";
import { isOutOfSequence } from "../../families/network/packets/sacn";
import { Claim } from "./claim";
import type { Receiver, ReceiverContext } from "./receiver";
import type { Patch } from "./settings";
import type { Source } from "./sources";
import { Universes } from "./universes";

const MOST_SOURCES_A_UNIVERSE = 2;

class ArtNetClaim extends Claim {
  constructor(
    source: Source,
    heardAtMs: number,
    readonly physical: number,
  ) {
    super(source, heardAtMs);
  }
}

export class ArtNetReceiver implements Receiver<ArtNetPacket> {
  readonly universes: readonly number[];
  private readonly run: Universes<ArtNetClaim>;

  constructor(
    patch: Patch,
    private readonly context: ReceiverContext,
  ) {
    this.run = new Universes(patch, context);
    this.universes = this.run.all.map(({ number }) => number);
  }

  concerns(packet: ArtNetPacket): boolean {
    return packet.kind === "data" && this.run.find(packet.universe) !== undefined;
  }

  take(packet: ArtNetPacket, address: string): void {
    if (packet.kind === "data") return this.takeData(packet, address);
    if (packet.kind !== "sync") return;
    const nowMs = this.context.clock.now();
    this.run.sync(nowMs, ({ source }, { claims }) => source.address === address && claims.length === 1);
  }

  expire(heardByMs: number): number {
    return this.run.expire(heardByMs);
  }

  keepOnly(allows: (address: string) => boolean): void {
    this.run.keepOnly(allows);
  }

  private takeData({ universe: number, sequence, physical, data }: ArtDmx, address: string): void {
    const { run, context } = this;
    const universe = run.find(number);
    if (!universe) return;
    const { claims } = universe;
    const nowMs = context.clock.now();
    let claim = claims.find((each) => each.source.address === address && each.physical === physical);
    if (claim && !run.isSilent(claim, nowMs) && wasOvertaken(sequence, claim.sequence))
      return context.drop("out of sequence");
    run.dropSilentRivals(universe, claim, nowMs);
    if (!claim) {
      if (claims.length >= MOST_SOURCES_A_UNIVERSE) return context.drop("too many sources");
      claims.push(
        (claim = new ArtNetClaim(context.sources.hold({ key: address, address }), nowMs, physical)),
      );
    }
    claim.sequence = sequence;
    claim.heardAtMs = nowMs;
    const isSynced = claims.length === 1 && nowMs - (claim.syncedAtMs ?? -Infinity) < ARTNET.syncTimeoutMs;
    if (isSynced) claim.waiting = data;
    else run.setLevels(universe, claim, data);
  }
}

/** Art-Net names no window, so this is sACN's. 0 means that the sender does not count, and so does a number that stays. */
function wasOvertaken(sequence: number, last: number): boolean {
  return sequence !== 0 && last !== 0 && sequence !== last && isOutOfSequence(sequence, last);
}
