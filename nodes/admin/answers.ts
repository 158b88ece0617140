/** What the admin routes answer. The editor's scripts share these types. */

/** The first and the last pixel of an unbroken run. */
export type Run = readonly [first: number, last: number];

export interface StripView {
  readonly id: string;
  readonly name: string;
  /** Three bytes a pixel, in base64. */
  readonly picture: string;
  readonly milliamps: number;
  readonly limited: boolean;
  readonly zones: readonly { readonly name: string; readonly runs: readonly Run[] }[];
  /** The first few. */
  readonly faults: readonly string[];
  readonly faultCount: number;
}

export interface InterfaceView {
  readonly id: string;
  readonly name: string;
  readonly simulated: boolean;
  readonly state: string;
  readonly error?: string;
  readonly queued: number;
  readonly busyMs: number;
  readonly strips: readonly StripView[];
}

export interface AreaView {
  readonly id: string;
  readonly name: string;
  readonly count: number;
  /** Why it was refused. */
  readonly error?: string;
}

export interface Overview {
  /** On the runtime's monotonic clock, to set the growth of `busyMs` against. */
  readonly nowMs: number;
  readonly interfaces: readonly InterfaceView[];
  /** Strips whose settings were refused. */
  readonly broken: readonly { readonly id: string; readonly name: string; readonly error: string }[];
  readonly areas: readonly AreaView[];
}

/** By route. */
export interface Answers {
  "serial-ports": readonly { readonly path: string; readonly label?: string }[];
  "i2c-buses": readonly number[];
  commands: readonly { readonly protocol: string; readonly commands: readonly string[] }[];
  strips: Overview;
}
