/** What the descriptions say of a dialog's family. While that is unknown, it may be any. */
import { parseSetting } from "../../../lib/device/setting";
import type { Description } from "../../../lib/device/description";
import { DESCRIPTIONS } from "../../../lib/families/descriptions";
import { attempt, type State } from "../form/field";
import { settingOf } from "./draft";

/** The first is the default. */
export const PROTOCOLS = DESCRIPTIONS.map(({ protocol }) => protocol);

export function familyOf({ protocol }: State): Description | undefined {
  return DESCRIPTIONS.find((family) => family.protocol === protocol);
}

export function familiesOf(state: State): readonly Description[] {
  const family = familyOf(state);
  return family ? [family] : DESCRIPTIONS;
}

/** How many pixels the strip has, or the most that it can have. */
export function pixelCountOf(state: State): number {
  const { strip = {} } = state;
  const countIn = (family: Description) => {
    const count = attempt(() => parseSetting(settingOf(family.strip, "count", strip), "count", strip.count));
    return typeof count === "number" ? count : family.mostPixels;
  };
  const counts = familiesOf(state).map(countIn);
  return Math.max(...counts);
}
