/** One strip or area as the sidebar shows it. It asks many times a second, so a long strip is sampled. */
import { Area, type Lighting, type LightState, type Pixels } from "../../lib";
import { stripOf } from "../../lib/api/strip";
import { toEffectName } from "../../lib/light/effects/table";
import { layersOn } from "../../lib/surface/layers";
import { select } from "../../lib/surface/surface";
import { lastSent } from "../../lib/surface/view";
import { BLACK } from "../runtime/switch-light";
import { type LightView, type Run, sampledPixel } from "./answers";

/** The most pixels of a picture. A whole ISELED chain fits in the larger. */
const SAMPLES = { folded: 160, unfolded: 4096 };
export const MOST_FAULTS = 5;
/** What takes a pass over every pixel is reused for 1 ms for each this many. */
const PIXELS_PER_MS = 100;

/** The outputs of simulated strips, which come only whole, for one answer. */
export type Pictures = Map<Lighting, Uint8Array>;

interface Summary {
  readonly untilMs: number;
  readonly state: LightState;
  milliamps?: number;
}

const summaries = new WeakMap<Lighting, Summary>();
const knownRuns = new WeakMap<Pixels, Run[]>();

/** The next view must show a change that the sidebar has made, or its slider would jump back. */
export function forgetSummaries(lightings: readonly Lighting[]): void {
  for (const lighting of lightings) summaries.delete(lighting);
}

function summaryOf(lighting: Lighting): Summary {
  const nowMs = performance.now();
  const known = summaries.get(lighting);
  if (known && nowMs < known.untilMs) return known;
  const summary = { untilMs: nowMs + lighting.count / PIXELS_PER_MS, state: lighting.state() };
  summaries.set(lighting, summary);
  return summary;
}

export function viewLight(lighting: Lighting, unfolded: boolean, pictures: Pictures): LightView {
  const { surface, count, limited } = lighting;
  const summary = summaryOf(lighting);
  const { on, brightness, color } = summary.state;
  // With those that paint the base light, which `lighting.layers` leaves out.
  const layers = layersOn(select(surface, undefined), surface.clock.now(), () => true);
  return {
    count,
    picture: sample(lighting, Math.min(count, unfolded ? SAMPLES.unfolded : SAMPLES.folded), pictures),
    level: on && color !== BLACK ? brightness : 0,
    color,
    limited,
    layers: layers.map(({ id, effect, priority }) => ({
      id,
      effect,
      priority: toEffectName(effect) && priority,
    })),
    controls: lighting.controls.map(({ text }) => text),
    ...troubleOf(lighting),
    ...(unfolded && {
      details: { milliamps: (summary.milliamps ??= lighting.milliamps), zones: zonesOf(lighting) },
    }),
  };
}

function sample({ surface, count }: Lighting, samples: number, pictures: Pictures): string {
  const picture = Buffer.alloc(3 * samples);
  const positions = Array.from({ length: samples }, (_, i) => sampledPixel(i, samples, count));
  for (const { strip, pixels, indexes } of surface.locate(positions).parts) {
    const source = stripOf(strip);
    if (source.simulated && !pictures.has(source)) pictures.set(source, source.picture());
    const whole = pictures.get(source);
    const from = whole ?? lastSent(strip.lane, pixels);
    pixels.forEach((pixel, i) => {
      for (let c = 0; c < 3; c++) picture[3 * (indexes?.[i] ?? i) + c] = from[3 * (whole ? pixel : i) + c];
    });
  }
  return picture.toString("base64");
}

/** An area only names its strips that are in trouble, as their own rows say why. */
function troubleOf(lighting: Lighting): Pick<LightView, "faults" | "faultCount" | "troubledStrips"> {
  const all = lighting.faults;
  const own = all.filter(({ kind, member }) => kind === "member" || !member);
  const members = lighting instanceof Area ? [...all, ...lighting.troubles].map(({ member }) => member) : [];
  const strips = lighting instanceof Area ? lighting.strips : [];
  return {
    faults: own.slice(0, MOST_FAULTS).map(({ text }) => text),
    faultCount: own.length,
    troubledStrips: strips.flatMap(({ id, surface }) => (members.includes(surface.label) && id) || []),
  };
}

export function zonesOf({ zones }: Lighting): { name: string; runs: Run[] }[] {
  return [...zones.values()].map(({ name, pixels }) => {
    const runs = knownRuns.get(pixels) ?? runsOf(pixels);
    knownRuns.set(pixels, runs);
    return { name, runs };
  });
}

function runsOf(pixels: Pixels): Run[] {
  const runs: [number, number][] = [];
  for (const pixel of Uint32Array.from(pixels).sort()) {
    const run = runs.at(-1);
    if (run?.[1] === pixel - 1) run[1] = pixel;
    else runs.push([pixel, pixel]);
  }
  return runs;
}
