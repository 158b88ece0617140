/** What the admin routes answer. The editor's scripts share these types. */

/** The first and the last pixel of an unbroken run. */
export type Run = readonly [first: number, last: number];

export interface ZoneView {
  readonly name: string;
  readonly runs: readonly Run[];
}

export interface StripView {
  readonly id: string;
  readonly name: string;
  /** Three bytes a pixel, in base64. */
  readonly picture: string;
  readonly milliamps: number;
  readonly limited: boolean;
  readonly zones: readonly ZoneView[];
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

/** Which of `count` pixels a picture shows in this place, if it has room for only so many, evenly spaced. */
export function sampledPixel(sample: number, samples: number, count: number): number {
  return Math.floor((sample * count) / samples);
}

export interface LayerView {
  readonly id: number;
  readonly effect: string;
  /** Missing for what is no effect and cannot be stopped, such as Identify. */
  readonly priority?: number;
}

export interface LightView {
  readonly count: number;
  /** Three bytes a sample, in base64. */
  readonly picture: string;
  /** In percent, and 0 while the base light is dark. */
  readonly level: number;
  readonly color: string;
  readonly limited: boolean;
  /** Topmost first. */
  readonly layers: readonly LayerView[];
  /** The state of each control, in words. */
  readonly controls: readonly string[];
  /** The first few. */
  readonly faults: readonly string[];
  readonly faultCount: number;
  /** The ids of an area's strips that are offline or have faults. */
  readonly troubledStrips: readonly string[];
  /** Only while its row is unfolded. */
  readonly details?: { readonly milliamps: number; readonly zones: readonly ZoneView[] };
}

/** A deployed config node. */
export interface Entry {
  readonly id: string;
  /** Differs from `id` inside a subflow. */
  readonly editorId: string;
  readonly name: string;
  /** Why it was refused, or is offline. */
  readonly error?: string;
}

export interface LightEntry extends Entry {
  /** Missing if it was refused. */
  readonly light?: LightView;
}

export interface AreaEntry extends LightEntry {
  /** The ids of the strips and areas that it names. */
  readonly members: readonly string[];
}

export interface LinkEntry extends Entry {
  /** Missing if it was refused. */
  readonly link?: Pick<InterfaceView, "simulated" | "state" | "queued" | "busyMs">;
}

export interface Lights extends Pick<Overview, "nowMs"> {
  readonly interfaces: readonly LinkEntry[];
  readonly strips: readonly (LightEntry & { readonly interface?: string })[];
  readonly areas: readonly AreaEntry[];
}

/** What `POST lights/ID` takes. `stop` is a layer's id. */
export type Change = { on: boolean } | { level: number } | { color: string } | { stop: number };

/** By route. */
export interface Answers {
  "serial-ports": readonly { readonly path: string; readonly label?: string }[];
  "i2c-buses": readonly number[];
  commands: readonly { readonly protocol: string; readonly commands: readonly string[] }[];
  strips: Overview;
  lights: Lights;
  scenes: readonly { readonly editorId: string; readonly scenes: readonly string[] }[];
}
