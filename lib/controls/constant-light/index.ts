/** Keeps a lux reading at its setpoint while the light is on, and decides when the regulator may act. */
import { invalid, quote } from "../../core/errors";
import type { Settings } from "../../core/settings";
import { isRecord, optional, parseBoolean, parseNumber, refuse } from "../../core/values";
import { convert, type Dimmer, levelled, lowered, switched, topGain } from "../../light/dimming";
import type { Logic, Report } from "../logic";
import { isUsual, type Room } from "../room";
import { LUX } from "../settings";
import type { Change } from "../watch";
import { type Move, Regulator } from "./regulator";
import { type ConstantLightSettings, readSettings } from "./settings";

/** Why the readings say nothing of the regulated light for now. */
const PAUSES = {
  warning: "paused for a warning",
  effect: "paused for an effect",
  offline: "paused, offline",
};
/** Nothing announces the end of a pause, so it is looked for. */
const LOOK_AGAIN_MS = 1000;
/** A sensor that has been silent for this long gives way to one with another topic. */
const TAKE_OVER_MS = 300_000;

type Memory = ReturnType<typeof parseConstantLight>;

export class ConstantLight implements Logic<number> {
  private readonly settings: ConstantLightSettings;
  /** Only while the light is on, and not at a person's level. */
  private regulator?: Regulator;
  private isOverridden: boolean;
  /** The level from before the regulator's first move. The light gets it back when it goes off. */
  private ownLevel?: number;
  /** What a regulator had learnt before a deploy or a restart, until the next one takes it up. */
  private settledGain?: number;
  private pause?: { readonly why: keyof typeof PAUSES; readonly sinceMs: number };
  private heard?: { readonly topic: string; readonly lux: number; readonly atMs: number };
  private startedAtMs?: number;

  constructor(
    private readonly room: Room,
    settings: Settings,
    memory?: Memory,
  ) {
    this.settings = readSettings(settings);
    this.isOverridden = memory?.isOverridden ?? false;
    this.ownLevel = memory?.ownLevel;
    // Whoever edits the setpoint wants to see the result at once.
    if (memory?.setpoint === this.settings.setpoint) this.settledGain = memory.settledGain;
  }

  take(lux: number, topic: string, nowMs: number): void {
    const { heard } = this;
    if (heard && heard.topic !== topic && nowMs < heard.atMs + TAKE_OVER_MS)
      throw invalid(
        `constant light follows one sensor, which has the topic ${quote(heard.topic)}, not ${quote(topic)}`,
      );
    this.followRoom(nowMs);
    this.heard = { topic, lux, atMs: nowMs };
    if (!this.pause) this.make(this.regulator?.read(nowMs, lux));
  }

  notice({ levelled: gaveLevel }: Change): void {
    if (gaveLevel) this.ownLevel = undefined;
    this.isOverridden = (this.isOverridden || gaveLevel) && !this.isOff;
  }

  advance(nowMs: number): number {
    this.startedAtMs ??= nowMs;
    this.followRoom(nowMs);
    const { regulator, staleAtMs } = this;
    if (this.pause) return nowMs + LOOK_AGAIN_MS;
    if (this.isOff) return this.giveLevelBack(nowMs);
    if (!regulator || nowMs >= staleAtMs) return Infinity;
    this.make(regulator.wake(nowMs));
    return Math.min(regulator.wakeAtMs, staleAtMs);
  }

  report(nowMs: number): Report {
    const { regulator, heard, pause, settings } = this;
    if (pause) return { state: "paused", text: PAUSES[pause.why] };
    if (this.isOff) return { state: "off", text: this.room.isOn ? "light is kept low" : "light is off" };
    if (!regulator) return { state: "overridden", text: "overridden until off and on" };
    const level = `${Number((100 * regulator.level).toPrecision(2))}%`;
    if (nowMs >= this.staleAtMs) return { state: "stale", text: `sensor is silent, staying at ${level}` };
    if (!heard || !regulator.hasReading) return { state: "waiting", text: "waiting for a reading" };

    const lux = `${Math.round(heard.lux)} lx`;
    if (!regulator.isSteady) return { state: "adjusting", text: `adjusting, ${lux} at ${level}` };
    const error = heard.lux / settings.setpoint - 1;
    if (error > settings.deadband && regulator.level <= settings.min)
      return { state: "minimum", text: `at minimum, ${lux}` };
    if (error < -settings.deadband && regulator.level >= settings.max)
      return { state: "maximum", text: `at maximum, ${lux}` };
    return { state: "steady", text: `steady, ${lux} at ${level}` };
  }

  dump(): unknown {
    const { isOverridden, ownLevel, regulator } = this;
    const gain = regulator?.settledGain ?? this.settledGain;
    // Rounded, so that not every reading causes a write.
    const settled = gain && { setpoint: this.settings.setpoint, settledGain: Number(gain.toPrecision(2)) };
    return { isOverridden, ownLevel, ...settled };
  }

  /** Standby and a night light count as off. A warning does not, as the room may still be in use. */
  private get isOff(): boolean {
    return !this.room.isUsual && !this.room.isWarned;
  }

  private get staleAtMs(): number {
    return (this.heard?.atMs ?? this.startedAtMs ?? Infinity) + this.settings.staleMs;
  }

  /** Starts, pauses or ends the regulator, as the light now demands. */
  private followRoom(nowMs: number): void {
    const { room, pause, isOff } = this;
    // Light that is found off ends an override too, unless that may be for want of a member.
    if (isOff && !room.isIncomplete) this.isOverridden = false;
    if (isOff || this.isOverridden) {
      this.regulator = this.settledGain = this.pause = undefined;
      return;
    }
    const why = this.reasonToPause;
    this.pause = why && { why, sinceMs: pause?.sinceMs ?? nowMs };
    if (why) return;

    const stillAtMs = nowMs + this.fadeLeftMs(nowMs);
    const { gain: level } = room;
    if (!this.regulator || Math.abs(this.regulator.level - level) > 1e-6) {
      const wasStill = this.startedAtMs === nowMs && stillAtMs === nowMs && !this.heard;
      this.regulator = new Regulator(
        this.settings,
        level,
        wasStill ? -Infinity : stillAtMs,
        this.settledGain,
      );
      this.settledGain = undefined;
    } else if (pause) this.regulator.disturb(pause.sinceMs, stillAtMs);
  }

  private get reasonToPause(): keyof typeof PAUSES | undefined {
    const { room } = this;
    if (!room.isUsual) return "warning";
    if (room.isCovered) return "effect";
    return room.canBeDriven ? undefined : "offline";
  }

  private fadeLeftMs(nowMs: number): number {
    return this.room.highest(({ look }, pixel) => look.levels.remainingMs(pixel, nowMs));
  }

  private make(move: Move | undefined): void {
    if (!move) return;
    const { room } = this;
    this.ownLevel ??= room.gain;
    const factor = move.level / room.gain;
    room.adjust((dimmer) => scaled(dimmer, factor), move.fadeMs, isUsual);
  }

  /** The level that suited noon would leave whoever comes in the evening in the dark. Returns when to try again. */
  private giveLevelBack(nowMs: number): number {
    const { room, ownLevel } = this;
    if (ownLevel === undefined) return Infinity;
    const fadeLeftMs = this.fadeLeftMs(nowMs);
    if (fadeLeftMs > 0) return nowMs + fadeLeftMs;

    const top = room.highest(({ look }, pixel) => topGain(switched(look.dimmers[pixel], true)));
    if (top === 0) return Infinity;
    this.ownLevel = undefined;
    room.adjust((dimmer) => {
      const usual = scaled(switched(dimmer, true), ownLevel / top);
      return dimmer.on && dimmer.usual ? lowered(usual, topGain(dimmer)) : switched(usual, dimmer.on);
    }, 0);
    return Infinity;
  }
}

/** All pixels are scaled alike, so that a scene keeps its bright and its dim parts. */
function scaled(dimmer: Dimmer, factor: number): Dimmer {
  const { curve } = dimmer;
  return levelled(dimmer, convert(Math.min(1, factor * topGain(dimmer)), "linear", curve), curve);
}

export function parseConstantLight(stored: unknown) {
  if (!isRecord(stored)) throw refuse("a constant-light control", "isOverridden", stored);
  const number = (key: string, min: number, max: number) =>
    optional(stored[key], (value) => parseNumber(value, key, { min, max }));
  return {
    isOverridden: parseBoolean(stored.isOverridden, "isOverridden"),
    ownLevel: number("ownLevel", Number.MIN_VALUE, 1),
    setpoint: number("setpoint", 1, LUX.max),
    settledGain: number("settledGain", 0.1, Number.MAX_VALUE),
  };
}
