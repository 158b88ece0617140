/** The light as it was last asked for, kept so that it returns after a restart. */
import { isList, isRecord, parseInteger, refuse } from "../core/values";
import type { Lane } from "../engine/lane";
import { parseSnapshot, type Snapshot, takeSnapshot, unpackSnapshot } from "../light/snapshot";
import type { Store } from "../store/store";

interface LastLight extends Snapshot {
  /** The family whose words `pins` holds. */
  readonly protocol: unknown;
  readonly pins: readonly (readonly [pixel: number, word: number])[];
}

export function keepLastLight(lane: Lane, store: Store, protocol: string): void {
  const { look } = lane.light;
  const dump = (): LastLight => ({ ...takeSnapshot(look, lane.count), protocol, pins: [...lane.pins] });
  const last = store.section("light", parseLastLight, dump);
  lane.on("light", () => store.saveSoon());
  if (!last) return;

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
