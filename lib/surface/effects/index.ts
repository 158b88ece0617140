import { invalid, LedbusError } from "../../core/errors";
import {
  checkFields,
  isBlank,
  isRecord,
  type Numeric,
  optional,
  parseInteger,
  parseNumber,
  refuse,
  toKeyword,
} from "../../core/values";
import type { Outcome } from "../../engine/receipts";
import { IDENTIFY } from "../../light/effects/animations";
import type { Effect } from "../../light/effects/effect";
import { type EffectOptions, OPTION_NAMES, PRIORITIES, READINGS } from "../../light/effects/options";
import { defaultsOf } from "../../light/effects/playback";
import { configure, type EffectName, EFFECTS, nameOf, parseEffectName } from "../../light/effects/table";
import type { Pixels, TargetInput } from "../../light/target";
import { changeEach } from "../outcome";
import { liesWithin, select, type Selection, type Surface } from "../surface";
import type { Owner, Show } from "./show";
import type { Order, Shows } from "./shows";
import { MAX_LAYERS, type Slice } from "./slices";

export type { EffectName, EffectOptions };

export interface StopOptions {
  /** All pixels by default. */
  target?: TargetInput;
  /** 0-1000, and 1 by default. Higher covers lower. A stop also takes "all". */
  priority?: Numeric;
  /** Stands for the caller: its layers end when this is aborted. */
  signal?: AbortSignal;
  /** A name that stands for the caller. Its layers are stored, and outlast `close({keep: true})` and a restart. */
  keep?: string;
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
  /** Those of this strip or area that it covers. */
  readonly pixels: Pixels;
  /** Missing for a layer that runs until it is stopped. */
  readonly remainingMs?: number;
  /** Of a sensor effect: its latest reading, and whether it shows the stale colour. */
  readonly value?: number;
  readonly stale?: boolean;
}

const USUAL_PRIORITY = 1;
const STOP_FIELDS = ["target", "priority", "signal", "keep"];
const START_FIELDS = ["value", ...OPTION_NAMES, ...STOP_FIELDS, "wallClock"];

/**
 * The layers that run above a surface's base light. A priority and a set of LEDs make a place for one layer,
 * whichever strip or area it was started on. A layer that paints the base light has a place of its own beside that.
 */
export class Effects {
  constructor(
    private readonly surface: Surface,
    private readonly shows: Shows,
  ) {}

  /** Lowest first, with those that other strips and areas have started on these pixels. */
  get running(): RunningEffect[] {
    const { surface } = this;
    const nowMs = surface.clock.now();
    const whole = surface.locate(surface.pixels);
    const own = new Set(this.shows.all);
    return this.near(whole).flatMap((show) => {
      const { endsAtMs, sensor } = show.playback;
      const effect = nameOf(show.playback.effect);
      const pixels = own.has(show) ? show.selection.pixels : overlap(show, whole);
      if (!effect || pixels.length === 0) return [];
      return {
        effect,
        priority: show.priority,
        pixels,
        ...(endsAtMs < Infinity && { remainingMs: Math.round(endsAtMs - nowMs) }),
        ...(sensor && { value: sensor.reading, stale: sensor.isStale(nowMs) }),
      };
    });
  }

  /** The effect that covers exactly these LEDs at this priority, and so the one that a start over all of them replaces. */
  at(priority: number): EffectName | undefined {
    const show = this.inPlace(priority, select(this.surface, undefined)).find((it) => !paintsBase(it));
    return show && nameOf(show.playback.effect);
  }

  /**
   * Replaces another effect in the same place. The same effect goes on with its phase and readings, and
   * for the same caller with the options that are not named again. Resolves when its first frame is sent.
   */
  async start(name: EffectName, options: StartOptions = {}): Promise<Outcome> {
    const effect = EFFECTS[parseEffectName(name)];
    const { owner, selection } = this.read(options, "an effect", START_FIELDS);
    const { target, wallClock } = options;
    if (owner.signal?.aborted) throw new LedbusError("CLOSED", "the effect was cancelled before it started");
    const priority = parsePriority(options.priority) ?? USUAL_PRIORITY;
    const reading = effect.sensor ? optional(options.value, parseReading) : undefined;

    const present = this.inPlace(priority, selection);
    const own = this.shows.all;
    const running = present.find((show) => show.playback.effect === effect && own.includes(show));
    const settings = configure(
      effect,
      running?.isOwnedBy(owner) ? running.playback.settings : defaultsOf(effect),
      options,
    );
    const replaced = present.filter(
      (show) => show !== running && paintsBase(show) === (settings.baseLight === true),
    );
    if (!running && replaced.length === 0) this.checkRoom(selection, 1);
    for (const show of replaced) show.end();
    return this.play(effect, priority, { target, selection, settings, owner, reading, wallClock }, running);
  }

  /**
   * Ends the layers of this priority that lie wholly within the target. With no priority, it ends those of
   * priority 1 that cover the base light, and all that the same caller started. Resolves when what lay beneath is sent.
   */
  async stop(options: StopOptions = {}): Promise<Outcome> {
    const { owner, selection } = this.read(options, "stop", STOP_FIELDS);
    const all = toKeyword(options.priority) === "all";
    const priority = all ? undefined : parsePriority(options.priority);
    const isCaller = priority === undefined && (owner.signal ?? owner.keep) !== undefined;
    const hasPriority = (show: Show) =>
      priority === undefined
        ? show.priority === USUAL_PRIORITY && !paintsBase(show)
        : show.priority === priority;
    const isNamed = (show: Show) => all || hasPriority(show) || (isCaller && show.isOwnedBy(owner));

    // On a chain that was counted short, a layer can have pixels that the strip has not.
    const own = new Set(selection.pixels === this.surface.pixels ? this.shows.all : []);
    const isWithin = (show: Show) => own.has(show) || liesWithin(show.selection, selection);
    return this.end(selection, (show) => isNamed(show) && isWithin(show));
  }

  /** Ends the effect that has this id among `layers`, also where it reaches beyond these pixels. It may be over already. */
  async stopLayer(id: number): Promise<Outcome> {
    const { selection } = this.read({}, "stopLayer", []);
    const isIt = (show: Show) =>
      show.order === id && nameOf(show.playback.effect) !== undefined && overlap(show, selection).length > 0;
    return this.end({ ...selection, absent: [] }, isIt);
  }

  /** Flashes every pixel for three seconds above every layer, whatever the dimmer, with pixel 0 in red and green. */
  async identify(): Promise<Outcome> {
    const { owner, selection } = this.read({}, "identify", []);
    const running = this.shows.all.find((show) => show.playback.effect === IDENTIFY);
    return this.play(
      IDENTIFY,
      Infinity,
      { target: undefined, selection, settings: defaultsOf(IDENTIFY), owner },
      running,
    );
  }

  private end(selection: Selection, ends: (show: Show) => boolean): Promise<Outcome> {
    const ending = this.near(selection).filter(ends);
    const slices = ending.flatMap((show) => show.slices);
    for (const show of ending) show.end();
    return this.outcomeOf(slices, selection);
  }

  /** Throws unless a layer over all pixels can start at each of these priorities. For a change that is more than a layer. */
  checkRoomAt(priorities: readonly number[]): void {
    const whole = select(this.surface, undefined);
    const added = priorities.filter((priority) => this.inPlace(priority, whole).every(paintsBase));
    if (added.length > 0) this.checkRoom(whole, added.length);
  }

  /** Ends one caller's layers that lie wholly within these pixels, wherever they were started. */
  endWithin(caller: Owner): void {
    const whole = select(this.surface, undefined);
    const own = this.shows.all;
    const isWithin = (show: Show) => own.includes(show) || liesWithin(show.selection, whole);
    for (const show of this.near(whole)) if (show.isOwnedBy(caller) && isWithin(show)) show.end();
  }

  private play(effect: Effect, priority: number, order: Order, running?: Show): Promise<Outcome> {
    return this.outcomeOf(this.shows.play(effect, priority, order, running).slices, order.selection);
  }

  private outcomeOf(slices: readonly Slice[], { absent }: Selection): Promise<Outcome> {
    // An area's error names the strip, even for a layer that the strip itself had started.
    const isArea = this.surface.kind === "area";
    const parts = slices.map((slice) => ({
      ...slice.part,
      indexes: isArea ? slice.pixels : undefined,
      slice,
    }));
    return changeEach({ parts, absent }, ({ slice }) => slice.changed());
  }

  /** This surface's own shows, and all others on the strips of a selection, lowest first. */
  private near({ parts }: Selection): Show[] {
    const shows = new Set([...this.shows.all, ...parts.flatMap(({ strip }) => strip.slices.shows)]);
    return [...shows].sort((a, b) => a.priority - b.priority || a.order - b.order);
  }

  private inPlace(priority: number, selection: Selection): Show[] {
    const isThere = ({ selection: other }: Show) =>
      other.pixels.length === selection.pixels.length && liesWithin(other, selection);
    return this.near(selection).filter((show) => show.priority === priority && isThere(show));
  }

  private checkRoom({ parts }: Selection, added: number): void {
    const isFull = (shows: readonly Show[]) =>
      shows.filter(({ playback }) => playback.effect !== IDENTIFY).length + added > MAX_LAYERS;
    const full = isFull(this.shows.all)
      ? `the ${this.surface.kind}`
      : parts.find(({ strip }) => isFull(strip.slices.shows))?.strip.label;
    if (full) throw invalid(`${full} already runs ${MAX_LAYERS} layers, which is the limit: stop some first`);
  }

  private read(
    options: StopOptions,
    what: string,
    fields: readonly string[],
  ): { owner: Owner; selection: Selection } {
    const { surface } = this;
    surface.checkUsable();
    const given: unknown = options;
    if (!isRecord(given)) throw refuse(`the options of ${what}`, "an object", options);
    checkFields(given, what, fields);
    const { signal, keep, target } = options;
    if (!isBlank(keep) && typeof keep !== "string") throw refuse("keep", "a name for the caller", keep);
    return { owner: { signal, keep: keep || undefined }, selection: select(surface, target) };
  }
}

/** The positions of a whole surface that another's show covers. */
function overlap(show: Show, { parts }: Selection): Pixels {
  const covered = new Map(show.slices.map(({ part }) => [part.strip, new Set(part.pixels)]));
  return parts
    .flatMap(({ strip, pixels, indexes = pixels }) =>
      indexes.filter((_, i) => covered.get(strip)?.has(pixels[i])),
    )
    .sort((a, b) => a - b);
}

function paintsBase({ playback }: Show): boolean {
  return playback.settings.baseLight === true;
}

function parsePriority(value: unknown): number | undefined {
  return optional(value, () => parseInteger(value, "priority", PRIORITIES));
}

function parseReading(value: unknown): number {
  return parseNumber(value, "the sensor's value", READINGS);
}
