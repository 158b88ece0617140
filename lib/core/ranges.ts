import type { Range } from "./values";

/** The bounds of numeric settings, which the runtime and the edit dialogs both check. */
export const RANGES = {
  baud: { min: 300, max: 12_000_000 },
  tcpPort: { min: 1, max: 65535 },
  i2cBus: { min: 0, max: 1023 },
  i2cAddress: { min: 0x08, max: 0x77 },
  i2cChannels: { min: 3, max: 4 },
  bridgeChannel: { min: 0, max: 254 },
  bridgeTimeout: { min: 0, max: 2 ** 32 - 1 },
  lampMilliamps: { min: 0, max: 100_000 },
  gamma: { min: 0.1, max: 5 },
  limitMilliamps: { min: 0.125, max: 1e7 },
} as const satisfies Record<string, Range>;

/** The members of one area, the areas in a row that hold one another, and the areas of one Node-RED. */
export const AREA_LIMITS = { members: 256, depth: 8, areas: 500 } as const;
