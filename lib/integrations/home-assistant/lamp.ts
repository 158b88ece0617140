import type { LedbusError } from "../../core/errors";
import type { Duration } from "../../core/values";
import type { Fault } from "../../device/reading";
import type { LinkState } from "../../engine/connection";
import type { Outcome } from "../../engine/receipts";
import type { EffectName, Effects } from "../../surface/effects";
import type { Energy } from "../../surface/energy";
import type { RunningLayer } from "../../surface/layers";
import type { Scenes } from "../../surface/scenes";
import type { LightState } from "../../surface/view";
import type { HomeAssistantCommand } from "./command";
import type { HomeAssistantState, TemperatureUnit } from "./light";

/** As much of a strip or an area as Home Assistant needs. */
export interface Lamp {
  readonly status: { readonly state: LinkState; readonly error?: LedbusError };
  readonly counting: boolean;
  readonly faults: readonly Fault[];
  readonly layers: readonly RunningLayer[];
  readonly effects: Effects;
  readonly scenes: Scenes;
  ready(): Promise<void>;
  reaches(): boolean;
  state(): LightState;
  homeAssistantState(target: undefined, unit: TemperatureUnit): HomeAssistantState;
  energy(): Energy | undefined;
  effectsOf(caller: { keep: string }): EffectName[];
  paint(command: HomeAssistantCommand, options: { fade: Duration }): Promise<Outcome>;
  on(event: "light" | "status", listener: () => void): unknown;
  off(event: "light" | "status", listener: () => void): unknown;
}

/** A strip or an area to announce. */
export interface Listing {
  /** It must outlast a change of name. */
  readonly id: string;
  readonly name: string;
  readonly kind: "strip" | "area";
  /** Or why it could not be opened. It is then unavailable, and keeps its entities. */
  readonly lamp: Lamp | LedbusError;
  /** It keeps the entities that it has, and gets no new ones. */
  readonly isDisabled?: boolean;
}
