/** A push button as a dimmer. All that it does is a person's doing. */
import type { Settings } from "../../core/settings";
import { isRecord, optional, parseBoolean, parseNumber, refuse } from "../../core/values";
import { shownLevel } from "../../light/dimmer-moves";
import type { Dimming } from "../../light/dimming";
import { dumpTime, type Logic, parseTime, type Report } from "../logic";
import { setRecent } from "../retained";
import type { Room } from "../room";
import { Contact } from "./contact";
import { type ButtonSettings, readSettings } from "./settings";

/** A contact's two states, and what remotes work out for themselves. */
export type Press = "press" | "release" | "single" | "double" | "hold" | "up" | "down" | "on" | "off";

export interface ButtonEvent {
  readonly press: Press;
  /** From a device that numbers its events, and keeps repeating the last. */
  readonly count?: number;
}

/** From a tap to the start of the next, for the two to be a double tap. */
const DOUBLE_TAP_MS = 300;
/** A ramp that starts this near an end goes away from it. */
const NEAR_END = 0.02;
/** This long after a ramp's end, its release counts as lost. Remotes that repeat "hold" do so about once a second. */
const LOST_AFTER_MS = 2000;
const COUNTS = { min: Number.MIN_SAFE_INTEGER, max: Number.MAX_SAFE_INTEGER };

export class Button implements Logic<ButtonEvent> {
  private readonly settings: ButtonSettings;
  private readonly contact = new Contact();
  /** The last `count` on each topic. */
  private readonly counts: Map<string, number>;
  private wentUp: boolean;
  /** When the ramp reaches its end, if the button has yet to be released. */
  private rampEndsAtMs: number;
  /** Until when a second tap may begin. */
  private tapEndsAtMs: number;
  /** A tap switches on at once. To switch off it waits for a second, so that a double tap shows no dark. */
  private owesOff: boolean;
  private done: Report = { state: "ready", text: "ready", serial: 0 };

  constructor(
    private readonly room: Room,
    settings: Settings,
    memory?: ReturnType<typeof parseButton>,
  ) {
    this.settings = readSettings(settings);
    this.counts = new Map(memory?.counts);
    this.wentUp = memory?.wentUp ?? false;
    this.rampEndsAtMs = memory?.rampEndsAtMs ?? -Infinity;
    this.tapEndsAtMs = memory?.tapEndsAtMs ?? -Infinity;
    this.owesOff = memory?.owesOff ?? false;
  }

  take({ press, count }: ButtonEvent, topic: string, nowMs: number): void {
    const { contact, counts } = this;
    if (count !== undefined) {
      if (count === counts.get(topic)) return;
      setRecent(counts, topic, count);
    }
    // A timer may be late, and what was certain before this message comes first.
    this.advance(nowMs);
    if (press === "press") {
      if (contact.close(topic, nowMs)) this.stop(nowMs);
      return;
    }
    if (press === "release") return contact.isPressed ? contact.open(topic, nowMs) : this.stop(nowMs);

    contact.forget();
    this.tapEndsAtMs = -Infinity;
    this.owesOff = false;
    if (press === "single") this.switchTo(!this.room.isInUse);
    else if (press === "on" || press === "off") this.switchTo(press === "on");
    else if (press === "double") this.goFull();
    // Some remotes repeat "hold" for as long as the button is down.
    else if (this.rampEndsAtMs === -Infinity) this.ramp(press === "hold" ? undefined : press === "up", nowMs);
    else if (press !== "hold" && this.wentUp !== (press === "up")) this.ramp(press === "up", nowMs);
    else this.rampEndsAtMs = Math.max(this.rampEndsAtMs, nowMs);
  }

  advance(nowMs: number): number {
    const gesture = this.contact.gestureAt(nowMs);
    if (gesture === "tap") this.tap(nowMs);
    if (gesture === "hold") this.ramp(undefined, nowMs);
    if (gesture === "release") this.stop(nowMs);

    const secondMayCome = nowMs < this.tapEndsAtMs || this.contact.dueAtMs < Infinity;
    if (!secondMayCome) {
      this.tapEndsAtMs = -Infinity;
      if (this.owesOff) this.switchTo(false);
    }
    if (nowMs >= this.givesUpAtMs) this.stop(nowMs);
    const times = [this.contact.dueAtMs, this.tapEndsAtMs, this.givesUpAtMs];
    return Math.min(...times.filter((timeMs) => timeMs > nowMs));
  }

  report(): Report {
    return this.done;
  }

  dump(originMs: number): unknown {
    return {
      wentUp: this.wentUp,
      rampEndsAt: dumpTime(this.rampEndsAtMs, originMs),
      tapEndsAt: this.owesOff ? dumpTime(this.tapEndsAtMs, originMs) : undefined,
      owesOff: this.owesOff,
      counts: this.counts.size > 0 ? Object.fromEntries(this.counts) : undefined,
    };
  }

  private get givesUpAtMs(): number {
    return this.rampEndsAtMs === -Infinity ? Infinity : this.rampEndsAtMs + LOST_AFTER_MS;
  }

  private tap(nowMs: number): void {
    if (this.tapEndsAtMs > -Infinity) return this.goFull();
    if (this.room.isInUse) this.owesOff = true;
    else this.switchTo(true);
    this.tapEndsAtMs = nowMs + DOUBLE_TAP_MS;
  }

  private switchTo(on: boolean): void {
    this.change(on ? { kind: "on" } : { kind: "off" }, this.settings.fadeMs);
    this.tell(on ? "on" : "off", on ? "switched on" : "switched off");
  }

  private goFull(): void {
    const { curve, fadeMs } = this.settings;
    this.change({ kind: "level", dimmer: { on: true, levels: [1, 1, 1], curve } }, fadeMs);
    this.tell("full", "switched to full");
  }

  private ramp(asked: boolean | undefined, nowMs: number): void {
    const { curve, rampMs } = this.settings;
    const level = this.levelAt(nowMs);
    const up = (this.wentUp = asked ?? this.chooseWay(level));
    if (up || this.room.isOn) this.change({ kind: "ramp", up, curve }, rampMs);
    this.rampEndsAtMs = nowMs + rampMs * (up ? 1 - level : level);
    this.tell(up ? "up" : "down", up ? "ramping up" : "ramping down");
  }

  private chooseWay(level: number): boolean {
    const { direction } = this.settings;
    if (direction !== "alternate") return direction === "up";
    if (level >= 1 - NEAR_END) return false;
    return level <= this.room.highest(({ look }) => look.minLevel) + NEAR_END || !this.wentUp;
  }

  /** A ramp that has reached its end needs no stop, which might hold somebody else's fade. */
  private stop(nowMs: number): void {
    if (this.rampEndsAtMs === -Infinity) return;
    if (nowMs < this.rampEndsAtMs) this.room.dimForPerson({ kind: "stop" }, 0);
    this.rampEndsAtMs = -Infinity;
    this.tell("stopped", `stopped at ${Math.round(100 * this.levelAt(nowMs))}%`);
  }

  private change(dimming: Dimming, fadeMs: number): void {
    this.rampEndsAtMs = this.tapEndsAtMs = -Infinity;
    this.owesOff = false;
    if (dimming.kind !== "off" && !this.room.isOn) this.room.giveColour();
    this.room.dimForPerson(dimming, fadeMs);
  }

  private levelAt(nowMs: number): number {
    return this.room.highest(({ look }, pixel) =>
      look.isBlack(pixel) ? 0 : shownLevel(look, pixel, this.settings.curve, nowMs),
    );
  }

  private tell(state: string, text: string): void {
    this.done = { state, text, serial: (this.done.serial ?? 0) + 1 };
  }
}

export function parseButton(stored: unknown, originMs: number) {
  if (!isRecord(stored)) throw refuse("a button", "wentUp and owesOff", stored);
  return {
    wentUp: parseBoolean(stored.wentUp, "wentUp"),
    rampEndsAtMs: parseTime(stored.rampEndsAt, "rampEndsAt", originMs),
    tapEndsAtMs: parseTime(stored.tapEndsAt, "tapEndsAt", originMs),
    owesOff: parseBoolean(stored.owesOff, "owesOff"),
    counts: optional(stored.counts, parseCounts),
  };
}

function parseCounts(stored: unknown): [topic: string, count: number][] {
  if (!isRecord(stored)) throw refuse("counts", "a number for each topic", stored);
  return Object.entries(stored).map(([topic, count]) => [topic, parseNumber(count, "a count", COUNTS)]);
}
