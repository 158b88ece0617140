import { isRecord, parseInteger, refuse } from "../../core/values";
import type { Store } from "../../store/store";
import { MAX_DEVICES } from "./calls";
import type { ChainSettings } from "./settings";

/** The most pixels that have answered. Without a count it is stored, so that a cut is still a cut after a restart. */
export class Length {
  longest = 0;
  private readonly stored: boolean;

  constructor(
    private readonly store: Store,
    device: string,
    { count, channel, converters, room }: ChainSettings,
  ) {
    this.stored = count === undefined;
    const chain = `${device}, channel ${channel}, ${converters} converters`;
    const dump = () => (this.stored && this.longest > 0 ? { chain, pixels: this.longest } : undefined);
    const known = store.section("iseledLength", parseLength, dump);
    if (this.stored && known?.chain === chain) this.longest = Math.min(known.pixels, room);
    else if (known) store.saveSoon();
  }

  note(pixels: number): void {
    if (pixels <= this.longest) return;
    this.longest = pixels;
    if (this.stored) this.store.saveSoon();
  }
}

function parseLength(stored: unknown): { chain: unknown; pixels: number } {
  if (!isRecord(stored)) throw refuse("the length", "a chain and its pixels", stored);
  return { chain: stored.chain, pixels: parseInteger(stored.pixels, "pixels", { min: 1, max: MAX_DEVICES }) };
}
