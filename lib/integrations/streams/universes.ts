/** What sACN and Art-Net share: a run of universes, each merged from its sources, that make one frame. */
import { invalid } from "../../core/errors";
import type { Range } from "../../core/values";
import { type Claim, merge } from "./claim";
import type { ReceiverContext } from "./receiver";
import { type Patch, PROTOCOL_FACTS } from "./settings";
import type { Ending } from "./sources";

export interface Universe<C extends Claim> {
  readonly number: number;
  /** Where its first channel lies in the frame. */
  readonly at: number;
  readonly claims: C[];
  /** As the frame was last told. */
  readonly owned: Uint8Array;
  isWhollyOwned: boolean;
}

export class Universes<C extends Claim> {
  readonly all: readonly Universe<C>[];
  private readonly silenceMs: number;
  private readonly merged: { levels: Uint8Array; owned: Uint8Array };

  constructor(
    private readonly patch: Patch,
    private readonly context: ReceiverContext,
  ) {
    const { universe: first, channelsPerUniverse: size, offset } = patch;
    const { channelCount, pixelCount } = context.frame;
    const length = Math.ceil((offset + channelCount) / size);
    const { max } = PROTOCOL_FACTS[patch.protocol].universes as Range;
    if (first + length - 1 > max)
      throw invalid(
        `${pixelCount} pixels need universes ${first} to ${first + length - 1}, and the last is ${max}`,
      );
    this.all = Array.from({ length }, (_, i) => ({
      number: first + i,
      at: i * size - offset,
      claims: [],
      owned: new Uint8Array(size),
      isWhollyOwned: false,
    }));
    this.silenceMs = PROTOCOL_FACTS[patch.protocol].silenceMs;
    this.merged = { levels: new Uint8Array(size), owned: new Uint8Array(size) };
  }

  find(number: number): Universe<C> | undefined {
    return number < this.patch.universe ? undefined : this.all[number - this.patch.universe];
  }

  /** Whether its protocol takes the source for gone. If it comes back, it has started again, and counts anew. */
  isSilent({ heardAtMs }: C, nowMs: number): boolean {
    return nowMs - heardAtMs >= this.silenceMs;
  }

  /** A long time-out holds the last picture, but must not keep another sender out. Call before judging a packet. */
  dropSilentRivals(universe: Universe<C>, own: C | undefined, nowMs: number): void {
    if (universe.claims.length === (own ? 1 : 0)) return;
    for (const claim of universe.claims.filter((each) => each !== own && this.isSilent(each, nowMs)))
      this.remove(universe, claim, "timeout");
  }

  remove(universe: Universe<C>, claim: C, why: Ending): void {
    universe.claims.splice(universe.claims.indexOf(claim), 1);
    this.update(universe);
    this.context.frame.showSoon();
    this.context.sources.release(claim.source, why);
  }

  /**
   * Takes levels that wait for no sync packet. Senders go through their universes upwards, so the highest one in use
   * ends the frame. A source's first frame cannot tell which that is, unless it is the last of all.
   */
  setLevels(universe: Universe<C>, claim: C, levels: Uint8Array): void {
    const last = claim.hasLevels ? this.all.findLast(isInUse) : this.all.at(-1);
    claim.setLevels(levels);
    this.update(universe);
    if (universe === last) this.context.frame.show();
    else this.context.frame.showSoon();
  }

  /** Shows the waiting levels of the claims for which `isMeant` holds, as one frame. */
  sync(nowMs: number, isMeant: (claim: C, universe: Universe<C>) => boolean): void {
    let hasChanged = false;
    for (const universe of this.all) {
      for (const claim of universe.claims) {
        if (!isMeant(claim, universe)) continue;
        claim.syncedAtMs = nowMs;
        if (!claim.waiting) continue;
        claim.setLevels(claim.waiting);
        this.update(universe);
        hasChanged = true;
      }
    }
    if (hasChanged) this.context.frame.show();
  }

  expire(heardByMs: number): number {
    let oldestMs = Infinity;
    for (const universe of this.all) {
      for (const claim of [...universe.claims]) {
        if (claim.heardAtMs <= heardByMs) this.remove(universe, claim, "timeout");
        else oldestMs = Math.min(oldestMs, claim.heardAtMs);
      }
    }
    return oldestMs;
  }

  keepOnly(allows: (address: string) => boolean): void {
    for (const universe of this.all)
      for (const claim of universe.claims.filter(({ source }) => !allows(source.address)))
        this.remove(universe, claim, "not allowed");
  }

  /** Puts what a universe's claims now add up to into the frame. */
  update(universe: Universe<C>): void {
    const { frame } = this.context;
    const { claims, at } = universe;
    const { levels, owned } = this.merged;
    // Nearly every packet is of a lone source that has had the whole universe before.
    if (universe.isWhollyOwned && claims.length === 1 && claims[0].hasLevels && !claims[0].priorities)
      return frame.write(at, claims[0].used(levels.length));
    merge(claims, levels, owned);
    frame.write(at, levels);
    if (Buffer.compare(owned, universe.owned) === 0) return;
    universe.owned.set(owned);
    universe.isWhollyOwned = !owned.includes(0);
    frame.own(at, owned);
  }
}

function isInUse({ claims }: Universe<Claim>): boolean {
  return claims.length > 0;
}
