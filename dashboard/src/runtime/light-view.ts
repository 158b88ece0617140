/** A strip or an area as both widgets show it. */
import type { Lighting, LightState } from "../../../lib";
import { LedbusError } from "../../../lib/core/errors";
import type { Follower } from "../../../nodes/runtime/follower";
import type { LightView, Power } from "../protocol";
import { shrink } from "../shrink";

/** Throws the reason why the node has none. */
export function lightingOf({ lighting }: Follower): Lighting {
  if (lighting instanceof Error) throw lighting;
  if (!lighting || lighting.closed) throw new LedbusError("CLOSED", "the flows are not running");
  return lighting;
}

export function powerOf(lightings: readonly Lighting[]): Power {
  const sum = (values: readonly number[]) => values.reduce((total, value) => total + value, 0);
  const watts = lightings.flatMap((lighting) => lighting.energy()?.watts ?? []);
  if (watts.length > 0) return { watts: Math.round(10 * sum(watts)) / 10 };
  return { milliamps: Math.round(sum(lightings.map(({ milliamps }) => milliamps))) };
}

/** Black counts as off, also on a strip without `onColor`. */
export function stateOf(lighting: Lighting): LightState {
  const state = lighting.state();
  return state.color === "#000000" ? { ...state, on: false, brightness: 0 } : state;
}

export function viewOf(lighting: Lighting): LightView {
  const { name, status, faults } = lighting;
  return {
    ...stateOf(lighting),
    name,
    power: powerOf([lighting]),
    trouble: status.error?.message ?? faults.at(0)?.text,
    faultCount: faults.length,
    layers: [...new Set(lighting.layers.map(({ effect }) => effect))],
    controls: lighting.controls.map(({ kind, text }) => ({ kind, text })),
  };
}

export function pictureOf(lighting: Lighting, mostPixels: number): string {
  return Buffer.from(shrink(lighting.picture(), mostPixels)).toString("base64");
}
