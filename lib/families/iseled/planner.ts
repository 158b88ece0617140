import { NONE } from "../../engine/gap";
import type { DriverGap } from "../../engine/port";
import type { Pixels } from "../../light/target";
import type { LightBlock } from "./bridge/block";
import { rgbOf, shiftsOf } from "./word";

/** An address that reaches exactly these pixels, and no other LED. */
export interface Group {
  readonly address: number;
  readonly pixels: Pixels;
}

export interface Layout {
  /** The address of pixel 0. */
  readonly firstAddress: number;
  /** Largest first. */
  readonly groups: readonly Group[];
  /** Each pixel's last Set_Dim, or NONE. It waits in the device for the next Set_RGB. */
  readonly shifts: Int8Array;
}

/** Groups leave the rest of a block to single pixels, which a flood of zone colours could otherwise starve. */
const GROUP_SHARE = 0.5;

/** Fills a block with the fewest commands that narrow the gap, records them, and returns the pixels they set. */
export function planBlock(gap: DriverGap, layout: Layout, block: LightBlock): number[] {
  const painted: number[] = [];
  const needsShifts = (pixel: number) =>
    gap.wanted[pixel] > 0 && shiftsOf(gap.wanted[pixel]) !== layout.shifts[pixel];
  const setShifts = ({ address, pixels }: Group, shifts: number) => {
    block.dims.setDim(address, shifts);
    for (const pixel of pixels) layout.shifts[pixel] = shifts;
  };

  // Pixels of different colours can still share a Set_Dim. Worth a look only once one of them needs it.
  let shared = false;
  const shareShifts = () => {
    shared = true;
    for (const group of layout.groups) {
      const shifts = commonShifts(gap, group.pixels);
      const saves =
        shifts !== NONE && atLeastTwo(group.pixels, (pixel) => gap.isBehind(pixel) && needsShifts(pixel));
      if (saves && block.hasRoom(GROUP_SHARE)) setShifts(group, shifts);
    }
  };

  for (const group of layout.groups) {
    const word = gap.wanted[group.pixels[0]];
    if (word === NONE || !group.pixels.every((pixel) => gap.wanted[pixel] === word)) continue;
    if (!atLeastTwo(group.pixels, (pixel) => gap.isBehind(pixel)) || !block.hasRoom(GROUP_SHARE)) continue;
    if (!shared && group.pixels.some(needsShifts)) shareShifts();
    if (group.pixels.some(needsShifts)) setShifts(group, shiftsOf(word));
    block.colours.setRgb(group.address, rgbOf(word));
    for (const pixel of group.pixels) {
      gap.show(pixel);
      painted.push(pixel);
    }
  }

  while (gap.size > 0 && block.hasRoom()) {
    const pixel = gap.next();
    const address = layout.firstAddress + pixel;
    if (!shared && needsShifts(pixel)) shareShifts();
    if (needsShifts(pixel)) setShifts({ address, pixels: [pixel] }, shiftsOf(gap.wanted[pixel]));
    block.colours.setRgb(address, rgbOf(gap.wanted[pixel]));
    gap.show(pixel);
    painted.push(pixel);
  }
  return painted;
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
