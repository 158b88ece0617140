/**
 * All that a user can set for a family. The runtime parses from it, the library's option types follow from it, and
 * the edit dialogs are built from it. Those run in a browser, so a description imports nothing that needs Node.
 */
import type { Range } from "../core/values";
import type { Connection } from "./connections";
import type { ReadName } from "./reading";
import type { Table, ValuesOf } from "./table";

/** The settings that the strips of every family have. The dialog shows them first. */
export const BASIC_SETTINGS = ["count", "address"] as const;

type StripTable = Table & Record<(typeof BASIC_SETTINGS)[number], Table[string]>;

export interface Description<Strip extends StripTable = StripTable> {
  readonly protocol: string;
  /** The first is the simulator, which is the default. */
  readonly connections: readonly Connection[];
  /** What `read-status` offers. */
  readonly reads: readonly ReadName[];
  readonly interface: Table;
  readonly strip: Strip;
  /** Settings that place a strip as `address` does, and stand beside it in the dialog. */
  readonly alsoBasic?: readonly string[];
  /** The most pixels of one strip. */
  readonly mostPixels: number;
  /** Whether its calibration measures the LEDs, so that `primaries` can be "measured". */
  readonly canBeMeasured?: boolean;
  /** The addresses or channels that a strip shares with no other on its interface. */
  readonly occupies: {
    /** The setting to change when two strips overlap. */
    readonly setting: keyof Strip;
    range(strip: ValuesOf<Strip>): Range;
  };
}
