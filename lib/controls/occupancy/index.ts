/** Light while someone is there, a warning when nobody has been for a while, and then standby. */
import type { Settings } from "../../core/settings";
import { isRecord, optional, parseBoolean, parseChoice, refuse } from "../../core/values";
import { type Dimmer, levelled, lowered, switched, topGain } from "../../light/dimming";
import { dumpTime, type Logic, parseTime, type Report } from "../logic";
import { isLow, isUsual, type Room, shines } from "../room";
import type { Change, PixelTest } from "../watch";
import { Daylight, parseLuxReading } from "./daylight";
import { parsePresence, Presence } from "./presence";
import { type OccupancySettings, readSettings } from "./settings";

/** What one message of a sensor says. */
export interface Sighting {
  readonly occupied?: boolean;
  /** Whether it came as a device's state, whose senders also say "false". */
  readonly isState?: boolean;
  readonly lux?: number;
}

const PHASES = ["standby", "on", "overridden", "warning"] as const;
type Memory = ReturnType<typeof parseOccupancy>;

export class Occupancy implements Logic<Sighting> {
  private readonly settings: OccupancySettings;
  private readonly presence: Presence;
  private readonly daylight: Daylight;
  private phase: (typeof PHASES)[number];
  /** Whether the light came on at the night's level. */
  private isNightLight: boolean;
  /** When a person last used the dimmer in the occupied room. That shows someone is there, as a sensor would. */
  private personAtMs: number;
  /** When a person last changed the light of the vacant room, unless someone has been seen since. */
  private overriddenAtMs: number;
  /** Whether that person's light still shines, apart from pixels that a neighbour in use has claimed. */
  private isLeftOn = true;
  /** When to look at a vacant room's light again, since its neighbours may start after it. */
  private reviewAtMs = -Infinity;
  /** When the lamps have faded to standby. */
  private darkAtMs = -Infinity;
  /** Whether a member was missing when the room went to standby. */
  private owesStandby = false;

  constructor(
    private readonly room: Room,
    settings: Settings,
    memory?: Memory,
  ) {
    this.settings = readSettings(settings);
    this.presence = new Presence(this.settings, memory);
    this.daylight = new Daylight(this.settings.luxThreshold, memory?.daylight);
    this.phase = memory?.phase ?? "standby";
    this.isNightLight = memory?.isNightLight ?? false;
    this.personAtMs = memory?.personAtMs ?? -Infinity;
    this.overriddenAtMs = memory?.overriddenAtMs ?? -Infinity;
  }

  get claims(): boolean {
    return this.phase === "on" || (this.phase === "overridden" && !this.yieldsToArrival);
  }

  get warns(): boolean {
    return this.phase === "warning";
  }

  take({ occupied, isState = false, lux }: Sighting, topic: string, nowMs: number): void {
    const withLamps = nowMs < this.darkAtMs || (this.phase !== "standby" && this.room.isOn);
    if (lux !== undefined) this.daylight.measure(lux, withLamps, nowMs);
    if (occupied === false) this.presence.cleared(topic, nowMs);
    if (!occupied) return;

    this.reviewOverride(nowMs);
    this.presence.saw(topic, isState, nowMs);
    if (this.yieldsToArrival) this.phase = "standby";
    this.overriddenAtMs = -Infinity;
    const isMorning = this.phase !== "standby" && this.isNightLight && !this.isNight;
    if (this.phase === "warning" || isMorning) {
      this.phase = "on";
      this.isNightLight &&= this.isNight;
      this.adjust((dimmer) => this.atNightLevel(switched(dimmer, true)), shines);
    }
  }

  notice({ byPerson, dimmed }: Change, nowMs: number): void {
    const { room, phase } = this;
    const { standbyLevel } = this.settings;
    if (!byPerson) return this.restoreStandby();
    const isLit = room.someFree(isUsual);
    // A colour, such as a schedule sends every minute, must neither keep the light on nor keep it from coming on.
    if (!dimmed && !isLit && phase === "standby") return;
    if (dimmed) this.isNightLight = false;
    if (nowMs < this.emptyAtMs) {
      if (dimmed) this.personAtMs = nowMs;
      this.override(-Infinity);
    } else if (isLit) {
      if (dimmed || phase !== "overridden") this.override(nowMs);
    } else if (standbyLevel > 0) {
      if (dimmed) this.override(nowMs);
    } else if (!room.someFree(shines)) this.phase = "standby";
  }

  survey(nowMs: number): void {
    if (this.phase === "on" && nowMs < this.emptyAtMs) this.light((strip, pixel) => !shines(strip, pixel));
    this.reviewAtMs = nowMs + 1;
    if (this.phase !== "standby") return;
    // Light that is found on is somebody's, and so it too goes off in the end.
    if (this.room.someFree(isUsual) && !this.owesStandby)
      this.override(nowMs < this.emptyAtMs ? -Infinity : nowMs);
    else if (this.owesStandby || this.room.someFree(shines) || this.settings.standbyLevel > 0)
      this.standBy(nowMs);
  }

  advance(nowMs: number): number {
    this.reviewOverride(nowMs);
    const { warningMs, warningLevel, isAuto } = this.settings;
    const { endsAtMs } = this;
    if (this.phase !== "standby" && nowMs >= endsAtMs) {
      if (nowMs >= endsAtMs + warningMs || !this.room.isOn) this.standBy(nowMs);
      else if (this.phase !== "warning") {
        this.phase = "warning";
        this.adjust((dimmer) => lowered(dimmer, Math.min(warningLevel, topGain(dimmer))), shines);
      }
    }
    if (this.phase === "warning") return endsAtMs + warningMs;

    const { enoughUntilMs } = this.daylight;
    const isWaiting = this.phase === "standby" && nowMs < this.emptyAtMs;
    if (isWaiting && isAuto && nowMs >= enoughUntilMs) this.arrive();
    const times = [
      this.presence.untilMs,
      this.endsAtMs,
      this.reviewAtMs,
      isWaiting ? enoughUntilMs : Infinity,
    ];
    return Math.min(...times.filter((timeMs) => timeMs > nowMs));
  }

  report(nowMs: number): Report {
    const { phase, presence, settings, endsAtMs } = this;
    const rest = settings.standbyLevel > 0 ? "standby" : "off";
    const isSensed = nowMs < presence.untilMs;
    const ending = this.room.isOn
      ? { what: rest, atMs: endsAtMs + settings.warningMs }
      : { what: "automatic", atMs: endsAtMs };
    const next = isSensed ? undefined : ending;

    if (phase === "warning") return { state: "warning", text: "warning", next };
    if (phase === "standby") {
      if (nowMs >= this.emptyAtMs) return { state: "standby", text: `vacant, ${rest}` };
      if (!settings.isAuto) return { state: "waiting", text: "waiting for a switch" };
      return {
        state: "daylight",
        text: `enough daylight, ${Math.round(this.daylight.reading?.lux ?? 0)} lx`,
      };
    }
    // Where only people switch on, their light is the rule and no exception.
    if (phase === "overridden" && (settings.isAuto || this.overriddenAtMs > -Infinity || !this.room.isOn))
      return { state: "overridden", text: "overridden", next };
    const state = isSensed || !presence.hasCleared ? "occupied" : "vacant";
    return { state, text: this.isNightLight ? `${state}, night level` : state, next };
  }

  dump(originMs: number): unknown {
    return {
      phase: this.phase,
      isNightLight: this.isNightLight,
      personAt: dumpTime(this.personAtMs, originMs),
      overriddenAt: dumpTime(this.overriddenAtMs, originMs),
      daylight: this.daylight.dump(originMs),
      ...this.presence.dump(originMs),
    };
  }

  /** When the room will have been vacant for `hold`. */
  private get emptyAtMs(): number {
    return Math.max(this.presence.untilMs, this.personAtMs) + this.settings.holdMs;
  }

  /** When the light stops being wanted, and the warning begins. */
  private get endsAtMs(): number {
    return Math.max(this.emptyAtMs, this.overriddenAtMs + this.settings.overrideMs);
  }

  private get isOverriddenWhileVacant(): boolean {
    return this.phase === "overridden" && this.overriddenAtMs > -Infinity;
  }

  /** Whoever switched an empty room off did not mean to leave the next person in the dark. */
  private get yieldsToArrival(): boolean {
    return this.isOverriddenWhileVacant && !this.isLeftOn;
  }

  private get isNight(): boolean {
    const { nightLevel, nightFrom, nightTo } = this.settings;
    const date = this.room.date;
    const sinceDusk = (hour: number) => (hour - nightFrom + 24) % 24;
    return (
      nightLevel !== undefined && sinceDusk(date.getHours() + date.getMinutes() / 60) < sinceDusk(nightTo)
    );
  }

  private override(overriddenAtMs: number): void {
    this.phase = "overridden";
    this.overriddenAtMs = overriddenAtMs;
    this.isLeftOn = true;
    this.owesStandby = false;
    if (this.room.isUsual) this.daylight.forget();
  }

  /** The override of a vacant room is over once its own pixels are as they would be at standby. */
  private reviewOverride(nowMs: number): void {
    if (!this.isOverriddenWhileVacant) return;
    const { room } = this;
    this.isLeftOn &&= room.someFree(isUsual);
    if (this.settings.standbyLevel > 0) {
      if (!room.someFree((strip, pixel) => !isLow(strip, pixel))) this.standBy(nowMs);
    } else if (!room.someFree(shines)) this.phase = "standby";
  }

  private arrive(): void {
    this.phase = "on";
    this.isNightLight = this.isNight;
    this.owesStandby = false;
    this.daylight.forget();
    this.light();
  }

  private light(only?: PixelTest): void {
    const { level } = this.settings;
    this.room.giveColour(this.room.isFree);
    this.adjust((dimmer) => {
      const usual = switched(dimmer, true);
      return this.atNightLevel(level === undefined ? usual : levelled(usual, level, "linear"));
    }, only);
  }

  private standBy(nowMs: number): void {
    const { standbyLevel, fadeMs } = this.settings;
    this.phase = "standby";
    this.overriddenAtMs = -Infinity;
    this.isNightLight = false;
    this.owesStandby = this.room.isIncomplete;
    if (this.room.isOn) this.darkAtMs = nowMs + fadeMs;
    if (nowMs >= this.emptyAtMs) {
      // Or a longer hold would light the empty room when it is deployed.
      this.presence.forgetLastSighting();
      this.personAtMs = -Infinity;
    }
    if (standbyLevel > 0) this.room.giveColour(this.room.isFree);
    // A neighbour that still warns finishes the shared pixels itself.
    const { isUnderWarning } = this.room;
    this.adjust(
      (dimmer) => (standbyLevel > 0 ? lowered(dimmer, standbyLevel) : switched(dimmer, false)),
      (strip, pixel) => !isUnderWarning(strip, pixel),
    );
  }

  /** A neighbour may have switched shared pixels off, or constant light have left them under the standby level. */
  private restoreStandby(): void {
    const { standbyLevel } = this.settings;
    if (this.phase !== "standby" || standbyLevel === 0) return;
    const atStandby = (dimmer: Dimmer) => lowered(dimmer, standbyLevel);
    const isTooDark: PixelTest = ({ look: { dimmers } }, pixel) =>
      topGain(dimmers[pixel]) < topGain(atStandby(dimmers[pixel])) - 1e-6;
    if (this.room.someFree(isTooDark)) this.adjust(atStandby, isTooDark);
  }

  private atNightLevel(dimmer: Dimmer): Dimmer {
    const { nightLevel } = this.settings;
    return this.isNightLight && nightLevel !== undefined ? lowered(dimmer, nightLevel) : dimmer;
  }

  /** Pixels that are shared with a room which is in use stay as that one has them. */
  private adjust(change: (dimmer: Dimmer) => Dimmer, only?: PixelTest): void {
    const { isFree } = this.room;
    const isMine: PixelTest = (strip, pixel) => only?.(strip, pixel) !== false && isFree(strip, pixel);
    this.room.adjust(change, this.settings.fadeMs, isMine);
  }
}

export function parseOccupancy(stored: unknown, originMs: number) {
  if (!isRecord(stored)) throw refuse("an occupancy control", "phase and sensors", stored);
  return {
    phase: parseChoice(stored.phase, "phase", PHASES),
    isNightLight: parseBoolean(stored.isNightLight, "isNightLight"),
    personAtMs: parseTime(stored.personAt, "personAt", originMs),
    overriddenAtMs: parseTime(stored.overriddenAt, "overriddenAt", originMs),
    daylight: optional(stored.daylight, (value) => parseLuxReading(value, originMs)),
    ...parsePresence(stored, originMs),
  };
}
