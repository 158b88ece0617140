/** Home Assistant's commands with their `effect` and `flash`, which are layers here. */
import { fromBytes, fromJson, isRecord, optional, parseChoice, parseNumber, refuse } from "../../core/values";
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

/** Only what Home Assistant could also stop. */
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
  const changes: Promise<unknown>[] = [];

  // Home Assistant can flash only by way of "turn on", and a flash should leave the light as it found it.
  const onlyFlashes = seconds !== undefined && on !== false && !chosen;
  if (!onlyFlashes && isCommand(plain)) changes.push(lamp.paint(plain, { fade: fadeMs }));
  if (seconds !== undefined) {
    const color = (colour ?? [255, 255, 255]).map((value) => Math.round(value * level));
    const options = { priority: PRIORITY.flash, ignoreDimmer: true, duration: 1000 * seconds };
    changes.push(effects.start("blink", { color: `rgb(${color.join()})`, ...options }));
  }

  const effect = chosen ?? (colour && !onlyFlashes ? afterNewColour(lamp, keep) : undefined);
  if (effect === "off") changes.push(effects.stop());
  else if (effect) {
    const { color } = lamp.state();
    const colours = takesColour(effect) && color !== "#000000" && { color };
    changes.push(effects.start(effect, { priority: PRIORITY.effect, keep, ...colours }));
  }
  await Promise.all(changes);
}

/** Ends Home Assistant's own effect, which would hide the scene. */
export async function obeyScene(lamp: Lamp, payload: unknown, { keep, fadeMs }: Sender): Promise<void> {
  const name = typeof payload === "number" ? payload : String(payload);
  const isKnown = lamp.scenes.list().includes(String(name));
  const stops = isKnown && lamp.effectsOf({ keep }).length > 0;
  await Promise.all([lamp.scenes.recall(name, { fade: fadeMs }), stops && lamp.effects.stop()]);
}

/** Home Assistant's own effect takes the colour, or makes way for it. */
function afterNewColour(lamp: Lamp, keep: string): EffectName | "off" | undefined {
  const running = lamp.effectsOf({ keep }).at(0);
  return running && (takesColour(running) ? running : "off");
}

function takesColour(effect: EffectName): boolean {
  return EFFECTS[effect].defaults?.colours === undefined;
}
