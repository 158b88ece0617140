/** Home Assistant's commands with their `effect` and `flash`, which are layers here. */
import { fromBytes, fromJson, isRecord, optional, parseChoice, parseNumber, refuse } from "../../core/values";
import { type Rgb, WHITE } from "../../light/colour";
import { EFFECTS } from "../../light/effects/table";
import type { EffectName } from "../../surface/effects";
import { isCommand, readCommand } from "./command";
import type { Lamp } from "./lamp";

/** "off" is Home Assistant's word for none. The others are the effects that need no reading and no settings. */
export const EFFECT_LIST = [
  "off",
  "blink",
  "breathe",
  "chase",
  "comet",
  "wipe",
  "rainbow",
  "gradient",
  "twinkle",
  "fire",
  "daylight",
] as const satisfies readonly (EffectName | "off")[];

/** Effects share the usual priority with those of flows. A flash covers them, and stays under an alarm. */
const PRIORITY = { effect: 1, flash: 9 };
const FLASH_SECONDS = { min: 0.1, max: 3600 };

export interface Sender {
  /** The name under which its effects are kept. */
  readonly keep: string;
  readonly fadeMs: number;
}

/** The topmost layer at the usual priority, whoever started it, if it is on the list. */
export function effectOf({ layers }: Lamp): string {
  const top = layers.find(({ priority }) => priority === PRIORITY.effect);
  return EFFECT_LIST.find((name) => name === top?.effect) ?? "off";
}

/** Checks the whole command before any of it is applied. */
export async function obeyCommand(lamp: Lamp, payload: unknown, { keep, fadeMs }: Sender): Promise<void> {
  const fields = fromJson(fromBytes(payload));
  if (!isRecord(fields) || !isCommand(fields))
    throw refuse("a light's command", 'JSON such as {"state": "ON"}', fields);
  const { effect: named, flash, ...plain } = fields;
  const chosen = optional(named, (value) => parseChoice(value, "effect", EFFECT_LIST));
  const seconds = optional(flash, (value) => parseNumber(value, "flash", FLASH_SECONDS));
  const { on, colour, level = 1 } = readCommand(plain);
  const { effects } = lamp;
  // Home Assistant can flash only by way of "turn on", and a flash should leave the light as it found it.
  const onlyFlashes = seconds !== undefined && on !== false && !chosen;
  const isRecoloured = colour !== undefined && !onlyFlashes;
  const effect = chosen ?? (isRecoloured ? lamp.effectsOf({ keep }).find(takesColour) : undefined);
  const starts = effect !== undefined && effect !== "off";
  effects.checkRoomAt([...(starts ? [PRIORITY.effect] : []), ...(seconds ? [PRIORITY.flash] : [])]);

  const changes: Promise<unknown>[] = [];
  // Home Assistant's scenes send back the "off" of a state, which must not stop a layer that it was never shown.
  if (effect === "off" && effectOf(lamp) !== "off") changes.push(effects.stop());
  else if (effect === "off" || (isRecoloured && !effect)) effects.endWithin({ keep });
  if (!onlyFlashes && isCommand(plain)) changes.push(lamp.paint(plain, { fade: fadeMs }));
  if (seconds) changes.push(startFlash(lamp, seconds, colour ?? WHITE, level));
  if (starts) changes.push(startEffect(lamp, effect, keep));
  await Promise.all(changes);
}

/** Ends Home Assistant's own effects, which would hide the scene. */
export async function obeyScene(lamp: Lamp, payload: unknown, { keep, fadeMs }: Sender): Promise<void> {
  const name = String(payload);
  if (lamp.scenes.has(name)) lamp.effects.endWithin({ keep });
  await lamp.scenes.recall(name, { fade: fadeMs });
}

function startFlash({ effects }: Lamp, seconds: number, colour: Rgb, level: number): Promise<unknown> {
  const color = `rgb(${colour.map((value) => Math.round(value * level)).join()})`;
  const duration = 1000 * seconds;
  return effects.start("blink", { color, duration, priority: PRIORITY.flash, ignoreDimmer: true });
}

/** In the light's colour, if it takes one. */
function startEffect(lamp: Lamp, effect: EffectName, keep: string): Promise<unknown> {
  const { color } = lamp.state();
  const colours = takesColour(effect) && color !== "#000000" && { color };
  return lamp.effects.start(effect, { priority: PRIORITY.effect, keep, ...colours });
}

function takesColour(effect: EffectName): boolean {
  return EFFECTS[effect].defaults?.colours === undefined;
}
