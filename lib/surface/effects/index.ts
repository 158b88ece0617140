import { invalid, LedbusError } from "../../core/errors";
import {
  checkFields,
  isRecord,
  optional,
  parseInteger,
  parseNumber,
  refuse,
  toKeyword,
  type Numeric,
} from "../../core/values";
import type { Lane } from "../../engine/lane";
import type { Outcome } from "../../engine/receipts";
import { IDENTIFY } from "../../light/effects/animations";
import type { Effect } from "../../light/effects/effect";
import { type EffectOptions, OPTION_NAMES, PRIORITIES, READINGS } from "../../light/effects/options";
import {
  configure,
  type EffectName,
  EFFECTS,
  parseEffectName,
  toEffectName,
} from "../../light/effects/table";
import type { Pixels, TargetInput } from "../../light/target";
import { defaultsOf, EffectLayer, type Order } from "./effect-layer";

export type { EffectName, EffectOptions };

export interface StopOptions {
  /** All pixels by default. */
  target?: TargetInput;
  /** 0-1000, and 1 by default. Higher covers lower. A stop also takes "all". */
  priority?: Numeric;
  /** Stands for the caller: its layers end when this is aborted. */
  signal?: AbortSignal;
}

export interface StartOptions extends StopOptions, EffectOptions {
  /** A sensor effect's reading. */
  value?: Numeric;
  /** The time of day for `daylight`; the computer's by default. */
  wallClock?: () => Date;
}

export interface RunningEffect {
  readonly effect: EffectName;
  readonly priority: number;
  readonly pixels: Pixels;
  /** Missing for a layer that runs until it is stopped. */
  readonly remainingMs?: number;
  /** Of a sensor effect: its latest reading, and whether it shows the stale colour. */
  readonly value?: number;
  readonly stale?: boolean;
}

const MAX_LAYERS = 256;
const USUAL_PRIORITY = 1;
const START_FIELDS = ["value", ...OPTION_NAMES, "target", "priority", "signal", "wallClock"];

/** The layers that run above a strip's base light. A priority and a set of pixels make a place for one layer. */
export class Effects {
  /** The layers that ended last. The message that stopped one may still wait in its slots. */
  private ended: EffectLayer[] = [];

  constructor(
    private readonly lane: Lane,
    private readonly select: (target: unknown) => Pixels,
  ) {}

  /** Lowest first. */
  get running(): RunningEffect[] {
    const nowMs = this.lane.engine.clock.now();
    return this.layers().flatMap(({ effect: entry, priority, pixels, endsAtMs, sensor }) => {
      const effect = nameOf(entry);
      if (!effect) return [];
      return {
        effect,
        priority,
        pixels,
        ...(endsAtMs < Infinity && { remainingMs: Math.round(endsAtMs - nowMs) }),
        ...(sensor && { value: sensor.reading, stale: sensor.isStale(nowMs) }),
      };
    });
  }

  /**
   * Replaces another effect in the same place. The same effect goes on with its phase and readings, and
   * for the same `signal` with the options that are not named again. Resolves when its first frame is sent.
   */
  async start(name: EffectName, options: StartOptions = {}): Promise<Outcome> {
    const effect = EFFECTS[parseEffectName(name)];
    this.check(options, "an effect", START_FIELDS);
    const { signal, wallClock } = options;
    if (signal?.aborted) throw new LedbusError("CLOSED", "the effect was cancelled before it started");
    const pixels = this.select(options.target);
    const priority = parsePriority(options.priority) ?? USUAL_PRIORITY;
    const reading = effect.sensor ? optional(options.value, parseReading) : undefined;

    const layers = this.layers();
    const present = findPlace(layers, priority, pixels);
    if (!present && layers.filter((layer) => layer.effect !== IDENTIFY).length >= MAX_LAYERS)
      throw invalid(`the strip already runs ${MAX_LAYERS} layers, which is the limit: stop some first`);
    const continued = present?.effect === effect && present.signal === signal;
    const settings = configure(effect, continued ? present.settings : defaultsOf(effect), options);
    return this.show(effect, priority, present, { pixels, settings, reading, signal, wallClock });
  }

  /**
   * Ends the layers of this priority that lie wholly within the target. With no priority, it ends those of
   * priority 1 and those started with the same `signal`. Resolves when what lay beneath is sent.
   */
  async stop(options: StopOptions = {}): Promise<Outcome> {
    this.check(options, "stop", ["target", "priority", "signal"]);
    const { lane } = this;
    const target = this.select(options.target);
    const all = toKeyword(options.priority) === "all";
    const priority = all ? undefined : parsePriority(options.priority);
    const isNamed = (layer: EffectLayer) =>
      all ||
      layer.priority === (priority ?? USUAL_PRIORITY) ||
      (priority === undefined && layer.signal !== undefined && layer.signal === options.signal);

    const within = target === lane.pixels ? undefined : new Set(target);
    const outcomes = await Promise.all(
      this.layers()
        .filter((layer) => isNamed(layer) && (!within || layer.pixels.every((pixel) => within.has(pixel))))
        .map((layer) => {
          lane.light.removeLayer(layer);
          return lane.changedIn(layer.slots, layer.pixels);
        }),
    );
    return outcomes.find((outcome) => outcome !== "sent") ?? "sent";
  }

  /** Flashes the strip for three seconds above every layer, whatever the dimmer, with pixel 0 in red and green. */
  async identify(): Promise<Outcome> {
    this.checkOpen();
    const present = this.layers().find((layer) => layer.effect === IDENTIFY);
    return this.show(IDENTIFY, Infinity, present, {
      pixels: this.lane.pixels,
      settings: defaultsOf(IDENTIFY),
    });
  }

  private layers(): EffectLayer[] {
    const { light, engine } = this.lane;
    return light.layersAt(engine.clock.now()).filter((layer) => layer instanceof EffectLayer);
  }

  private show(effect: Effect, priority: number, present: EffectLayer | undefined, order: Order) {
    const { lane } = this;
    let layer = present;
    if (layer?.effect !== effect) {
      if (layer) lane.light.removeLayer(layer);
      const last = findPlace(this.ended, priority, order.pixels);
      this.ended = this.ended.filter((other) => other !== last);
      layer = new EffectLayer(lane, effect, priority, last?.slots ?? [], (each) => this.retire(each));
      lane.light.addLayer(layer);
    }
    layer.follow(order);
    return lane.changedIn(layer.slots, order.pixels);
  }

  /** Forgetting a place supersedes the message that waits there, so that starts and stops cannot pile up. */
  private retire(layer: EffectLayer): void {
    this.ended.push(layer);
    for (const { slots } of this.ended.splice(0, this.ended.length - MAX_LAYERS))
      this.lane.receipts.claim(slots, 0);
  }

  private check(options: unknown, what: string, fields: readonly string[]): void {
    this.checkOpen();
    if (!isRecord(options)) throw refuse(`the options of ${what}`, "an object", options);
    checkFields(options, what, fields);
  }

  private checkOpen(): void {
    if (this.lane.light.atRest) throw new LedbusError("CLOSED", "the strip was closed");
  }
}

function nameOf(effect: Effect): EffectName | undefined {
  return toEffectName(Object.entries(EFFECTS).find(([, entry]) => entry === effect)?.[0]);
}

function parsePriority(value: unknown): number | undefined {
  return optional(value, () => parseInteger(value, "priority", PRIORITIES));
}

function parseReading(value: unknown): number {
  return parseNumber(value, "the sensor's value", READINGS);
}

/** The layer of this priority on these pixels, in whatever order. */
function findPlace(layers: EffectLayer[], priority: number, pixels: Pixels): EffectLayer | undefined {
  let set: Set<number> | undefined;
  return layers.find(
    (layer) =>
      layer.priority === priority &&
      layer.pixels.length === pixels.length &&
      (layer.pixels === pixels || layer.pixels.every((pixel) => (set ??= new Set(pixels)).has(pixel))),
  );
}
