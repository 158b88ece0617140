/** The rules of E1.31 for a receiver. */
import { holdsAt, UNIVERSE_CHANNELS } from "../../families/network/packets/common";
import {
  cidOf,
  isOutOfSequence,
  SACN,
  type SacnData,
  type SacnPacket,
  type SacnSync,
  sourceNameOf,
} from "../../families/network/packets/sacn";
import { Claim } from "./claim";
import type { Receiver, ReceiverContext } from "./receiver";
import type { Patch } from "./settings";
import type { Source } from "./sources";
import { type Universe, Universes } from "./universes";

const MOST_SOURCES_A_UNIVERSE = 8;
/** Each may cost a multicast group. Data that names yet another is shown as it comes, as its sync is never heard. */
const MOST_SYNC_UNIVERSES = 8;

class SacnClaim extends Claim {
  syncAddress = 0;
  syncSequence?: number;
  prioritiesAtMs = 0;

  constructor(
    source: Source,
    heardAtMs: number,
    readonly cid: Uint8Array,
  ) {
    super(source, heardAtMs);
  }

  forgetSync(): void {
    this.syncedAtMs = this.syncSequence = undefined;
  }

  isSenderOf(bytes: Uint8Array): boolean {
    return holdsAt(bytes, SACN.at.cid, this.cid);
  }
}

export class SacnReceiver implements Receiver<SacnPacket> {
  readonly universes: readonly number[];
  readonly syncUniverses = new Set<number>();
  private readonly run: Universes<SacnClaim>;

  constructor(
    patch: Patch,
    private readonly context: ReceiverContext,
  ) {
    this.run = new Universes(patch, context);
    this.universes = this.run.all.map(({ number }) => number);
  }

  concerns(packet: SacnPacket): boolean {
    return packet.kind === "data" && this.run.find(packet.universe) !== undefined;
  }

  take(packet: SacnPacket, address: string, bytes: Uint8Array): void {
    if (packet.kind === "data") this.takeData(packet, address, bytes);
    else if (packet.kind === "sync") this.takeSync(packet, bytes);
  }

  expire(heardByMs: number): number {
    return this.run.expire(heardByMs);
  }

  keepOnly(allows: (address: string) => boolean): void {
    this.run.keepOnly(allows);
  }

  private takeData(packet: SacnData, address: string, bytes: Uint8Array): void {
    const { run, context } = this;
    const universe = run.find(packet.universe);
    if (!universe) return;
    if (packet.preview) return context.drop("preview");
    const nowMs = context.clock.now();
    let claim = universe.claims.find((each) => each.isSenderOf(bytes));
    if (claim && run.isSilent(claim, nowMs)) claim.forgetSync();
    else if (claim && isOutOfSequence(packet.sequence, claim.sequence))
      return context.drop("out of sequence");
    if (packet.terminated) return claim && run.remove(universe, claim, "terminated");

    const isLevels = packet.startCode === SACN.startCode.levels;
    if (claim) claim.sequence = packet.sequence;
    if (!isLevels && packet.startCode !== SACN.startCode.priorities) return;
    run.dropSilentRivals(universe, claim, nowMs);
    claim ??= this.admit(universe, packet, address, bytes);
    if (!claim) return context.drop("too many sources");
    claim.priority = packet.priority;
    if (isLevels) this.takeLevels(universe, claim, packet, nowMs);
    else this.takePriorities(universe, claim, packet, nowMs);
  }

  /** A full universe still takes a source that outranks one of its own. */
  private admit(universe: Universe<SacnClaim>, packet: SacnData, address: string, bytes: Uint8Array) {
    const { claims } = universe;
    if (claims.length >= MOST_SOURCES_A_UNIVERSE) {
      const lowest = claims.reduce((a, b) => (b.priority < a.priority ? b : a));
      if (lowest.priority >= packet.priority) return undefined;
      this.run.remove(universe, lowest, "replaced");
    }
    const { clock, sources } = this.context;
    const cid = Buffer.from(cidOf(bytes));
    const source = sources.hold({ key: cid.toString("hex"), address, name: sourceNameOf(bytes) });
    const claim = new SacnClaim(source, clock.now(), cid);
    claim.sequence = packet.sequence;
    claims.push(claim);
    return claim;
  }

  private takeLevels(universe: Universe<SacnClaim>, claim: SacnClaim, packet: SacnData, nowMs: number): void {
    claim.heardAtMs = nowMs;
    if (nowMs - claim.prioritiesAtMs >= SACN.timeoutMs) claim.priorities = undefined;
    if (packet.syncAddress !== claim.syncAddress) this.moveSync(claim, packet.syncAddress);
    // Naming a sync address is not enough: data is held only once sync packets have been seen.
    if (claim.syncedAtMs === undefined) return this.run.setLevels(universe, claim, packet.data);
    const isLost = nowMs - claim.syncedAtMs >= SACN.timeoutMs;
    if (isLost && packet.forceSync) return this.run.setLevels(universe, claim, packet.data);
    if (isLost) this.context.drop("sync lost");
    claim.waiting = packet.data;
  }

  /** They keep no source alive: one that sends no levels has none to hold. */
  private takePriorities(universe: Universe<SacnClaim>, claim: SacnClaim, { data }: SacnData, nowMs: number) {
    const priorities = (claim.priorities ??= new Uint8Array(UNIVERSE_CHANNELS));
    for (let i = 0; i < priorities.length; i++)
      priorities[i] = i < data.length ? Math.min(data[i], SACN.priorities.max) : 0;
    claim.prioritiesAtMs = nowMs;
    this.run.update(universe);
    this.context.frame.showSoon();
  }

  private moveSync(claim: SacnClaim, syncAddress: number): void {
    const { syncUniverses } = this;
    claim.syncAddress = syncAddress;
    claim.forgetSync();
    if (syncAddress === 0 || syncUniverses.has(syncAddress) || syncUniverses.size >= MOST_SYNC_UNIVERSES)
      return;
    syncUniverses.add(syncAddress);
    this.context.regroup();
  }

  /** Any source may send the sync packets for another's data. Only the data's own can be put in sequence. */
  private takeSync({ syncAddress, sequence }: SacnSync, bytes: Uint8Array): void {
    const nowMs = this.context.clock.now();
    let isLate = false;
    this.run.sync(nowMs, (claim) => {
      if (claim.syncAddress !== syncAddress) return false;
      if (!claim.isSenderOf(bytes)) return true;
      const { syncSequence, syncedAtMs = -Infinity } = claim;
      const isRunning = syncSequence !== undefined && nowMs - syncedAtMs < SACN.timeoutMs;
      if (isRunning && isOutOfSequence(sequence, syncSequence)) {
        isLate = true;
        return false;
      }
      claim.syncSequence = sequence;
      return true;
    });
    if (isLate) this.context.drop("out of sequence");
  }
}
