import { NONE } from "../../engine/gap";
import { PixelRuns } from "../../engine/pixel-runs";
import type { DriverGap } from "../../engine/port";
import type { Pixels } from "../../light/target";
import type { LightBlock } from "./bridge/block";
import { rgbOf, shiftsOf } from "./word";

/** An address that reaches exactly these pixels, and no other LED. */
export interface Group {
  readonly address: number;
  readonly pixels: Pixels;
}

/** Groups leave the rest of a block to single pixels, which a flood of zone colours could otherwise starve. */
const GROUP_SHARE = 0.5;

/** Finds the fewest commands that narrow one chain's gap. */
export class Planner {
  constructor(
    private readonly gap: DriverGap,
    /** Each pixel's last Set_Dim, or NONE. It waits in the device for the next Set_RGB. */
    private readonly shifts: Int8Array,
  ) {}

  /** Fills a block, records its commands, and returns the pixels they set. `groups` come largest first. */
  fill(block: LightBlock, firstAddress: number, groups: readonly Group[]): PixelRuns {
    const { gap, shifts, needsShifts } = this;
    const painted = new PixelRuns();
    // Pixels of different colours can still share a Set_Dim. Worth a look only once one of them needs it.
    let shared = false;

    for (const group of groups) {
      const word = commonWord(gap, group.pixels);
      if (word === NONE || !atLeastTwo(group.pixels, this.isBehind) || !block.hasRoom(GROUP_SHARE)) continue;
      if (!shared && group.pixels.some(needsShifts)) {
        this.shareShifts(block, groups);
        shared = true;
      }
      if (group.pixels.some(needsShifts)) this.setShifts(block, group, shiftsOf(word));
      block.colours.setRgb(group.address, rgbOf(word));
      for (const pixel of group.pixels) {
        gap.show(pixel);
        painted.add(pixel);
      }
    }

    while (gap.size > 0 && block.hasRoom()) {
      const pixel = gap.next();
      const word = gap.wanted[pixel];
      if (!shared && needsShifts(pixel)) {
        this.shareShifts(block, groups);
        shared = true;
      }
      if (needsShifts(pixel)) block.dims.setDim(firstAddress + pixel, (shifts[pixel] = shiftsOf(word)));
      block.colours.setRgb(firstAddress + pixel, rgbOf(word));
      gap.show(pixel);
      painted.add(pixel);
    }
    return painted;
  }

  private readonly isBehind = (pixel: number): boolean => this.gap.isBehind(pixel);

  private readonly needsShifts = (pixel: number): boolean => {
    const word = this.gap.wanted[pixel];
    return word > 0 && shiftsOf(word) !== this.shifts[pixel];
  };

  private shareShifts(block: LightBlock, groups: readonly Group[]): void {
    for (const group of groups) {
      const shifts = commonShifts(this.gap, group.pixels);
      const saves =
        shifts !== NONE &&
        atLeastTwo(group.pixels, (pixel) => this.isBehind(pixel) && this.needsShifts(pixel));
      if (saves && block.hasRoom(GROUP_SHARE)) this.setShifts(block, group, shifts);
    }
  }

  private setShifts(block: LightBlock, { address, pixels }: Group, shifts: number): void {
    block.dims.setDim(address, shifts);
    for (const pixel of pixels) this.shifts[pixel] = shifts;
  }
}

/** The word that all pixels want, or NONE if they differ. */
function commonWord({ wanted }: DriverGap, pixels: Pixels): number {
  const word = wanted[pixels[0]];
  for (let i = 1; i < pixels.length; i++) if (wanted[pixels[i]] !== word) return NONE;
  return word;
}

/** The shifts that all lit pixels want, or NONE if they differ. */
function commonShifts({ wanted }: DriverGap, pixels: Pixels): number {
  let common = NONE;
  for (const pixel of pixels) {
    if (wanted[pixel] <= 0) continue;
    if (common !== NONE && common !== shiftsOf(wanted[pixel])) return NONE;
    common = shiftsOf(wanted[pixel]);
  }
  return common;
}

function atLeastTwo(pixels: Pixels, test: (pixel: number) => boolean): boolean {
  return pixels.findIndex(test) < pixels.findLastIndex(test);
}
