/** Where a strip's pixels lie in the packets. The edit dialogs run this too, so it needs no Node. */
import type { Range } from "../../core/values";
import { UNIVERSE_CHANNELS } from "./packets/common";
import { DDP } from "./packets/ddp";

/** The channels that one packet carries. Those of all universes are counted through, 512 for each. */
export interface Block {
  readonly first: number;
  readonly channels: number;
  /** Only for a protocol whose packets say so: whether the pixels have four channels. */
  readonly hasWhite?: boolean;
}

/** Pixels of one strip that follow each other in one packet. */
export interface Stretch {
  readonly block: Block;
  /** Of the block's channels, from 0. */
  readonly at: number;
  readonly channels: number;
  readonly firstPixel: number;
  readonly count: number;
}

export interface Placing {
  readonly count: number;
  readonly address: number;
  /** Where red, green, blue and any white stand in a pixel. */
  readonly order: readonly number[];
}

export interface UniversePlacing extends Placing {
  readonly universe: number;
  readonly pixelsPerUniverse: number;
}

/** For DDP, whose `address` is a pixel. */
export function layByOffset({ count, address, order: { length: width } }: Placing): Stretch[] {
  const most = DDP.usualDataBytes / width;
  return Array.from({ length: Math.ceil(count / most) }, (_, i) => {
    const firstPixel = i * most;
    const pixels = Math.min(most, count - firstPixel);
    const channels = pixels * width;
    const block = { first: (address + firstPixel) * width, channels, hasWhite: width === 4 };
    return { block, at: 0, channels, firstPixel, count: pixels };
  });
}

/** For sACN and Art-Net, whose `address` is a channel. No pixel is split, and later universes begin at channel 1. */
export function layByUniverse(placing: UniversePlacing): Stretch[] {
  const { count, address, order, pixelsPerUniverse } = placing;
  const stretches: Stretch[] = [];
  for (let firstPixel = 0, universe = placing.universe; firstPixel < count; universe++) {
    const isFirst = firstPixel === 0;
    const pixels = Math.min(count - firstPixel, isFirst ? pixelsInFirstUniverse(placing) : pixelsPerUniverse);
    const block = { first: universe * UNIVERSE_CHANNELS, channels: UNIVERSE_CHANNELS };
    const at = isFirst ? address - 1 : 0;
    stretches.push({ block, at, channels: pixels * order.length, firstPixel, count: pixels });
    firstPixel += pixels;
  }
  return stretches;
}

/** The channels before `address` use up the places of as many pixels as they would hold. */
export function pixelsInFirstUniverse(placing: Omit<UniversePlacing, "count" | "universe">): number {
  const width = placing.order.length;
  const skipped = placing.address - 1;
  return Math.min(
    placing.pixelsPerUniverse - Math.floor(skipped / width),
    Math.floor((UNIVERSE_CHANNELS - skipped) / width),
  );
}

export function universeOf({ first }: Block): number {
  return first / UNIVERSE_CHANNELS;
}

/** From a strip's first channel to its last. */
export function channelsOf(stretches: readonly Stretch[]): Range {
  const [first, last] = [stretches[0], stretches[stretches.length - 1]];
  return { min: first.block.first + first.at, max: last.block.first + last.at + last.channels - 1 };
}
