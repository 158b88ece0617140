import type { Range } from "./values";

/** The bounds of numeric settings, which the runtime and the edit dialogs both check. */
export const RANGES = {
  gamma: { min: 0.1, max: 5 },
  limitMilliamps: { min: 0.125, max: 1e7 },
  volts: { min: 1, max: 400 },
} as const satisfies Record<string, Range>;

/** The members of one area, the areas in a row that hold one another, and the areas of one Node-RED. */
export const AREA_LIMITS = { members: 256, depth: 8, areas: 500 } as const;
