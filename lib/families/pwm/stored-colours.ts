import { isList, parseInteger, refuse } from "../../core/values";
import { NONE } from "../../engine/gap";
import type { Rgb } from "../../light/colour";
import type { Store } from "../../store/store";
import { fromWord, MEMORY_COUNT, toWord } from "./codec";
import type { PwmStrip } from "./strip";

/**
 * What one strip's lamps hold in their memories. The drivers forget at power-off, so the host must not.
 * Colours are kept as they were asked for, so that they follow a change of order, gamma or limit.
 */
export class StoredColours {
  /** 0xRRGGBB by memory, then by pixel. Pixels beyond the strip are kept, in case it grows again. */
  private memories: (number | null)[][];
  private readonly encoded = new Map<number, readonly number[]>();

  constructor(
    private readonly strip: PwmStrip,
    private readonly store: Store,
  ) {
    this.memories = store.section("pwmMemories", parseMemories, () => this.memories) ?? emptyMemories();
  }

  colour(memory: number, pixel: number): Rgb {
    return fromWord(this.memories[memory][pixel] ?? 0);
  }

  /** By pixel: NONE where nothing was stored. */
  words(memory: number): readonly number[] {
    const words = this.encoded.get(memory) ?? this.encode(memory);
    this.encoded.set(memory, words);
    return words;
  }

  set(memory: number, pixel: number, colour: ArrayLike<number>): void {
    const colours = this.memories[memory];
    while (colours.length < this.strip.port.count) colours.push(null);
    colours[pixel] = toWord(colour);
    this.encoded.delete(memory);
    this.store.saveSoon();
  }

  clear(): void {
    this.memories = emptyMemories();
    this.encoded.clear();
    this.store.saveSoon();
  }

  private encode(memory: number): number[] {
    const { port, load } = this.strip;
    const canvas = port.draw(
      port.pixels.flatMap((pixel) => this.colour(memory, pixel)),
      load,
    );
    const isStored = (pixel: number) => typeof this.memories[memory][pixel] === "number";
    return port.pixels.map((pixel) => (isStored(pixel) ? this.strip.encode(canvas, pixel) : NONE));
  }
}

function emptyMemories(): (number | null)[][] {
  return Array.from({ length: MEMORY_COUNT }, () => []);
}

function parseMemories(stored: unknown): (number | null)[][] {
  if (!isList(stored) || stored.length !== MEMORY_COUNT || !stored.every(isList)) {
    throw refuse("the memories", `${MEMORY_COUNT} lists of colours`, stored);
  }
  const parseWord = (word: unknown) =>
    word === null ? null : parseInteger(word, "a colour", { min: 0, max: 0xffffff });
  return stored.map((words) => words.map(parseWord));
}
