import { I2C_BUS, SIMULATOR } from "../../device/connections";
import type { Description } from "../../device/description";
import { colourOrder, inapplicable, integer, perColour, period } from "../../device/setting";
import { table } from "../../device/table";
import { DEFAULT_ADDRESS, MAX_MILLIAMPS, MILLIAMPS_PER_STEP } from "./registers";

const strip = table({
  count: inapplicable(
    integer({ min: 1, max: Number.MAX_SAFE_INTEGER }, 1),
    (count) => `count is ${String(count)}, but one chip is one pixel: add a strip for each chip`,
  ),
  address: integer({ min: 0x08, max: 0x77 }, `0x${DEFAULT_ADDRESS.toString(16)}`),
  channels: { ...integer({ min: 3, max: 4 }, 4), choices: ["4", "3"] },
  order: ({ channels }: { channels: number }) => colourOrder(channels),
  /** What the chip drives at 255. */
  fullScaleMilliamps: perColour({ min: MILLIAMPS_PER_STEP, max: MAX_MILLIAMPS }, 10),
});

export const I2C = {
  protocol: "i2c",
  connections: [SIMULATOR, I2C_BUS],
  reads: ["health", "status", "ping", "registers"],
  interface: table({ refresh: period("1s") }),
  strip,
  mostPixels: 1,
  occupies: { setting: "address", range: ({ address }) => ({ min: address, max: address }) },
} as const satisfies Description<typeof strip>;
