/** What a widget's node and its browsers say to each other, over Dashboard's socket. */
import type { ControlState, LightState } from "../../lib";

/**
 * Browsers send on Dashboard's own event. It binds a widget's own events only as a browser connects, so they would be
 * dead after a deploy.
 */
export const REQUEST_EVENT = "widget-change";
export const updateEvent = (id: string) => `ledbus-update:${id}`;
export const noticeEvent = (id: string) => `ledbus-notice:${id}`;

export const KELVINS = { min: 2000, max: 6500 };

/** The effects that a card offers. Those marked true take the light's colour, and the others bring their own. */
export const CARD_EFFECTS = {
  rainbow: false,
  gradient: false,
  fire: false,
  daylight: false,
  twinkle: true,
  breathe: true,
  comet: true,
  chase: true,
} as const;
export type CardEffect = keyof typeof CARD_EFFECTS;

/** No action names a strip or an area: it is the node's own. */
export type CardAction =
  | { type: "switch"; value: boolean }
  | { type: "brightness" | "white"; value: number }
  | { type: "color" | "effect" | "recall" | "save" | "delete"; value: string };

/** `light` is the id of a row. */
export type OverviewAction = { type: "switch"; light: string; value: boolean } | { type: "off" | "check" };

/** With `value` false, a watcher is sent one picture and no more. */
export type Attention = { type: "watch"; value: boolean } | { type: "leave" };

/** Base64 of three bytes a pixel, by the id of a row, or under `CARD_PICTURE`. */
export type Pictures = Readonly<Record<string, string>>;
export const CARD_PICTURE = "light";

export type View<State> = { readonly state: State } | { readonly failure: string };

/** What has changed for one browser. It gets the next only when it has acknowledged this one. */
export interface Update<State> {
  /** The `serial` of its latest request that the view reflects. */
  readonly seen: number;
  readonly view?: View<State>;
  readonly pictures?: Pictures;
}

/** Why an action failed, or with no code, a warning about one that worked. */
export interface Notice {
  readonly code?: string;
  readonly text: string;
}

/** An estimate for the light last sent: the current, where no strip has a voltage. */
export type Power = { readonly watts: number } | { readonly milliamps: number };

export interface LightView extends LightState {
  readonly name: string;
  readonly power: Power;
  /** The link's error or the first fault. */
  readonly trouble?: string;
  readonly faultCount: number;
  /** The effects on any of its pixels, topmost first. */
  readonly layers: readonly string[];
  readonly controls: readonly Pick<ControlState, "kind" | "text">[];
}

export const CARD_PARTS = ["picture", "color", "scenes", "editScenes", "effects", "controls"] as const;
export type CardParts = Readonly<Record<(typeof CARD_PARTS)[number], boolean>>;

export interface CardState extends LightView {
  readonly parts: CardParts;
  readonly simulated: boolean;
  readonly scenes: readonly string[];
  /** The one in the place where the card starts its own, or "none". */
  readonly effect: string;
}

/** An area, or a strip that is in none. One that is misconfigured has only its `trouble`. */
export type Row = { readonly id: string } & (LightView | Pick<LightView, "name" | "trouble">);

/** One LED of a chain, or on a long chain several neighbours. */
export interface Stretch {
  readonly first: number;
  readonly last: number;
  /** Of the hottest. Missing if none answers. */
  readonly celsius?: number;
  readonly failing: boolean;
}

export interface ChainHealth {
  readonly count: number;
  readonly answering: number;
  readonly hottest?: { readonly index: number; readonly celsius: number };
  readonly stretches: readonly Stretch[];
}

export interface StripHealth {
  readonly id: string;
  readonly name: string;
  /** The first few, each with the areas that its LED is in. */
  readonly faults: readonly { readonly text: string; readonly areas: readonly string[] }[];
  readonly faultCount: number;
  /** From its last health check, if its LEDs report on themselves. */
  readonly chain?: ChainHealth;
}

export interface OverviewState {
  readonly name: string;
  readonly power: Power;
  readonly rows: readonly Row[];
  /** Chains, and the other strips while they have faults. */
  readonly strips: readonly StripHealth[];
  /** Whether a check that someone asked for is running. */
  readonly checking: boolean;
}
