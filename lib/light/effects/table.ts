/** Every effect by its name. */
import { refuse, toKeyword } from "../../core/values";
import { ANIMATIONS } from "./animations";
import { DISPLAYS } from "./displays";
import type { Effect } from "./effect";
import { applyOptions, type EffectOptions, type EffectSettings, type OptionName } from "./options";
import { STAIRS } from "./stairs";

export type EffectName = keyof typeof ANIMATIONS | "stairs" | keyof typeof DISPLAYS;

export const EFFECTS: Readonly<Record<EffectName, Effect>> = { ...ANIMATIONS, stairs: STAIRS, ...DISPLAYS };

/** The options that every effect takes. */
export const COMMON_OPTIONS: readonly OptionName[] = [
  "color",
  "colors",
  "palette",
  "ignoreDimmer",
  "duration",
];

const NAMES = Object.keys(EFFECTS) as EffectName[];
const SPELLINGS = new Map(
  NAMES.flatMap((name) => [name, ...(EFFECTS[name].aliases ?? [])].map((each) => [toKeyword(each), name])),
);

export function toEffectName(value: unknown): EffectName | undefined {
  return SPELLINGS.get(toKeyword(value));
}

/** Undefined for an effect that is not in the table, such as that of Identify. */
export function nameOf(effect: Effect): EffectName | undefined {
  return NAMES.find((name) => EFFECTS[name] === effect);
}

export function parseEffectName(value: unknown): EffectName {
  const name = toEffectName(value);
  if (!name) throw refuse("effect", `one of ${NAMES.join(", ")}`, value);
  return name;
}

/** Passes over the options that the effect has no use for, so that one node's options can serve any effect. */
export function configure(effect: Effect, present: EffectSettings, options: EffectOptions): EffectSettings {
  const names = [...COMMON_OPTIONS, ...effect.options];
  // The way that one person went says nothing of the next.
  const base = effect.walks ? { ...present, reverse: false } : present;
  return applyOptions(base, Object.fromEntries(names.map((name) => [name, options[name]])));
}
