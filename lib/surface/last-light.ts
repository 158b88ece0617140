/** The light as it was last asked for, kept so that it returns after a restart. */
import { isList, isRecord, parseInteger, refuse } from "../core/values";
import type { Lane } from "../engine/lane";
import { parseBaseLayers } from "../light/base-layers";
import { extentOf, parseSnapshot, type Snapshot, takeSnapshot, unpackSnapshot } from "../light/snapshot";
import { parseTemperatures } from "../light/temperatures";
import type { Store } from "../store/store";
import { dumpFades, parseFades, resumeFades } from "./fades";

interface LastLight extends Snapshot {
  /** The family whose words `pins` holds. */
  readonly protocol: unknown;
  readonly pins: readonly (readonly [pixel: number, word: number])[];
}

/** A shorter fade is over before a computer has booted. */
const LONG_FADE_MS = 60_000;

export function keepLastLight(lane: Lane, store: Store, protocol: string): void {
  const { look, temperatures } = lane.light;
  const { clock } = lane.engine;
  const dump = (): LastLight => ({
    ...takeSnapshot(look, extentOf(look, lane.count), { withUsual: true }),
    protocol,
    pins: [...lane.pins],
  });
  const last = store.section("light", parseLastLight, dump);
  // A fade that has ended must leave the file: a computer that boots with its date behind would play it again.
  const expireWithFades = () => store.expireAt("fades", Math.max(clock.now(), look.movingUntilMs));
  const fades = store.section("fades", parseFades, () => {
    const running = dumpFades(look, clock);
    if (running) expireWithFades();
    return running;
  });
  temperatures.restore(
    store.section("colorTemperatures", parseTemperatures, () => temperatures.dump()) ?? [],
  );
  if (last) restore(lane, last, protocol);
  if (last && fades) resumeFades(look, fades, clock);
  if (fades) expireWithFades();
  const chosen = store.section("chosenColors", parseBaseLayers, () => lane.light.dumpBaseLayers());
  if (chosen) lane.light.baseLayers.restore(chosen);
  saveChanges(lane, store);
}

function saveChanges(lane: Lane, store: Store): void {
  const { look } = lane.light;
  let { blackouts, movingUntilMs } = look;
  lane.on("light", () => {
    const hasLongFade = look.movingUntilMs > Math.max(movingUntilMs, lane.engine.clock.now() + LONG_FADE_MS);
    store.saveSoon();
    if (look.blackouts > blackouts) store.saveSoon("urgent");
    else if (hasLongFade) store.saveSoon("prompt");
    ({ blackouts, movingUntilMs } = look);
  });
}

function restore(lane: Lane, last: LastLight, protocol: string): void {
  const { look } = lane.light;
  const capacity = look.asked.length;
  const { frame, dimmers } = unpackSnapshot(last, capacity);
  const nowMs = lane.engine.clock.now();
  dimmers.forEach((dimmer, pixel) => look.setDimmer(pixel, dimmer, nowMs, 0));
  look.paint(frame, nowMs, 0);
  for (const [pixel, word] of last.protocol === protocol ? last.pins : []) {
    // Under another order or gamma the word would be another colour, and the colour is what counts.
    const colour = lane.light.colourFor(lane.driver.decode(word));
    if (pixel < capacity && look.colourOf(pixel).every((value, c) => value === colour[c]))
      lane.pins.set(pixel, word);
  }
  lane.redraw();
}

function parseLastLight(stored: unknown): LastLight {
  if (!isRecord(stored) || !isList(stored.pins)) throw refuse("the light", "a look with its pins", stored);
  const pins = stored.pins.map((pin) => {
    if (!isList(pin)) throw refuse("a pin", "a pixel and a word", pin);
    const range = { min: 0, max: 2 ** 32 - 1 };
    return [
      parseInteger(pin[0], "a pin's pixel", range),
      parseInteger(pin[1], "a pin's word", range),
    ] as const;
  });
  return { ...parseSnapshot(stored), protocol: stored.protocol, pins };
}
