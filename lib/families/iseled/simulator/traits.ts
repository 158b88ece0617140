/** How a simulated driver behaves where the vendor's documents are silent. */
import type { CallName } from "../calls";

export interface DriverTraits {
  /** The time-out after Init_Interface. 0 waits for as long as a chain needs. */
  readonly timeout: number;
  readonly timeoutUnitMs: number;
  /** An init or a read that expects more devices than answer. One that "fails" gives no length. */
  readonly tooMany: "counts" | "times out" | "fails";
  /** One that expects fewer. One that "stops" reports success while the other devices are still answering. */
  readonly tooFew: "counts" | "times out" | "fails" | "stops";
  /** The control calls that are refused between Init_Interface and a strip's first Init_Strip. */
  readonly refusedBeforeInit: readonly CallName[];
  /** Whether Init_Interface may be repeated. */
  readonly startsAgain: boolean;
}

/** Assumed: all of it. The time-out is that of NXP's demo, which in microseconds lets 36 devices be initialised. */
export const HARSH_DRIVER: DriverTraits = {
  timeout: 3000,
  timeoutUnitMs: 0.001,
  tooMany: "times out",
  tooFew: "counts",
  refusedBeforeInit: ["reset"],
  startsAgain: true,
};

export const LENIENT_DRIVER: DriverTraits = {
  ...HARSH_DRIVER,
  timeout: 0,
  tooMany: "counts",
  refusedBeforeInit: [],
};
