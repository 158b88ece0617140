import { types } from "node:util";
import { invalid, within } from "../core/errors";
import { fromJson, isList, isRecord, toNumber } from "../core/values";
import { chromaticityOf } from "./chromaticity";
import { type ColourInput, parseChannel, parseColour, type Rgb } from "./colour";
import type { Pixels } from "./target";
import type { Tint } from "./tints";

export type FrameInput = ColourInput | readonly ColourInput[] | readonly number[] | Uint8Array;

/** Colours laid over pixels: three bytes for each of `pixels`, in their order. */
export interface Frame {
  readonly pixels: Pixels;
  readonly rgb: Uint8Array;
  /** By index in `pixels`, for colours that were named by chromaticity. */
  readonly tintAt?: (index: number) => Tint | undefined;
}

/** One colour fills the target. A list of them covers as much of it as it is long. */
export function parseFrame(input: unknown, target: Pixels): Frame {
  const value = fromJson(input);
  const list = toList(value);
  if (!list?.length) return fill(parseColour(list ?? value), target);

  const flat = isChannel(list[0]);
  if (flat && list.length <= 3) return fill(parseColour(Array.from(list)), target);
  if (flat && list.length % 3 !== 0) {
    throw invalid(`a flat frame needs three values a pixel, but this one has ${list.length}`);
  }

  const count = flat ? list.length / 3 : list.length;
  if (count > target.length) {
    throw invalid(`the frame has ${count} colours, but the target has only ${target.length} pixels`);
  }
  const pixels = count === target.length ? target : target.slice(0, count);
  return flat ? { pixels, rgb: readChannels(list) } : readColours(list, pixels);
}

export function fill(colour: Rgb, pixels: Pixels): Frame {
  const tint = chromaticityOf(colour);
  const rgb = new Uint8Array(3 * pixels.length);
  for (let at = 0; at < rgb.length; at += 3) {
    rgb[at] = colour[0];
    rgb[at + 1] = colour[1];
    rgb[at + 2] = colour[2];
  }
  return tint ? { pixels, rgb, tintAt: () => tint } : { pixels, rgb };
}

function toList(value: unknown): ArrayLike<unknown> | undefined {
  if (isList(value) || types.isTypedArray(value)) return value;
  // A Buffer that has been through JSON.
  if (isRecord(value) && value.type === "Buffer" && isList(value.data)) return value.data;
  return undefined;
}

/** "128" is a channel, but "008000" and "0x008000" are colours. */
function isChannel(value: unknown): boolean {
  return toNumber(value) !== undefined && !(typeof value === "string" && /^\s*(0x)?\w{6}\s*$/i.test(value));
}

function readChannels(list: ArrayLike<unknown>): Uint8Array {
  if (types.isUint8Array(list)) return new Uint8Array(list);
  const rgb = new Uint8Array(list.length);
  for (let i = 0; i < list.length; i++) {
    const value = list[i];
    const isByte = typeof value === "number" && value === (value & 0xff);
    rgb[i] = isByte ? value : parseChannel(value, `value ${i} of the frame`);
  }
  return rgb;
}

function readColours(list: ArrayLike<unknown>, pixels: Pixels): Frame {
  const rgb = new Uint8Array(3 * list.length);
  let tints: Tint[] | undefined;
  for (let i = 0; i < list.length; i++) {
    const colour = within(`colour ${i} of the frame`, () => parseColour(list[i]));
    rgb.set(colour, 3 * i);
    const tint = chromaticityOf(colour);
    if (tint) (tints ??= [])[i] = tint;
  }
  return tints ? { pixels, rgb, tintAt: (index) => tints[index] } : { pixels, rgb };
}
