import { EventEmitter } from "node:events";
import { type Cancel, type Clock, dateOf } from "../core/clock";
import { LedbusError } from "../core/errors";
import type { Settings } from "../core/settings";
import type { Urgency } from "../store/schedule";
import type { Surface } from "../surface/surface";
import { countdown } from "./countdown";
import type { Kind, Logic, Reader } from "./logic";
import { RetainedFilter } from "./retained";
import { Room, type RoomListener } from "./room";

export interface ControlState {
  readonly id: string;
  readonly kind: string;
  /** One word, such as "occupied". */
  readonly state: string;
  /** Such as "vacant, off in 3 min". */
  readonly text: string;
  /** When the countdown in `text` ends, in milliseconds since 1970. */
  readonly until?: number;
}

/** What MQTT says of a message, beside its payload. */
export interface Envelope {
  /** Tells sensors apart. */
  readonly topic?: unknown;
  readonly retain?: unknown;
}

/** What a control is made of, and what it tells its owner. */
export interface Setup {
  readonly id: string;
  readonly kindName: string;
  readonly kind: Kind<unknown, unknown>;
  readonly settings: Settings;
  readonly memory?: unknown;
  readonly surface: Surface;
  save(urgency: Urgency): void;
  /** `state` reads differently. */
  shown(): void;
  closed(): void;
}

interface ControlEvents {
  /** It is doing something else. A countdown that goes on is no change. */
  change: [state: ControlState];
  /** Light that it asked for did not reach every pixel. */
  trouble: [error: LedbusError];
}

/** Longer topics are told apart by their ends, which is where they differ. */
const LONGEST_TOPIC = 200;

/** A running control. Use `Lighting.addControl`. */
export class Control extends EventEmitter<ControlEvents> {
  private readonly clock: Clock;
  private readonly room: Room;
  private readonly read: Reader<unknown>;
  private readonly logic: Logic<unknown>;
  private readonly retained = new RetainedFilter();
  private last = { change: "", text: "", dump: "" };
  private cancelTimer?: Cancel;
  private isClosed = false;

  constructor(private readonly setup: Setup) {
    super();
    const { surface, settings, kind, memory } = setup;
    this.clock = surface.clock;
    const listener: RoomListener = {
      changed: (change) =>
        this.step((nowMs) => this.logic.notice?.(change, nowMs), change.byPerson ? "urgent" : "usual"),
      failed: (error) => void this.emit("trouble", error),
      claims: () => this.logic.claims === true,
      warns: () => this.logic.warns === true,
    };
    this.room = settings.read("target", (target) => new Room(surface, target, listener));
    this.read = kind.reader(settings);
    this.logic = kind.create(this.room, settings, memory);
  }

  get state(): ControlState {
    const nowMs = this.clock.now();
    const { id, kindName: kind } = this.setup;
    const { state, text, next } = this.logic.report(nowMs);
    if (!next) return { id, kind, state, text };
    const leftMs = next.atMs - nowMs;
    const until = Math.round(dateOf(this.clock) + leftMs);
    return { id, kind, state, text: `${text}, ${next.what} in ${countdown(leftMs).text}`, until };
  }

  /** Takes a sensor's message. One that is no reading throws INVALID_INPUT, and changes nothing. */
  input(payload: unknown, { topic, retain }: Envelope = {}): void {
    if (this.isClosed) throw new LedbusError("CLOSED", "the control was closed");
    const sensor =
      typeof topic === "string" || typeof topic === "number" ? `${topic}`.slice(-LONGEST_TOPIC) : "";
    let signal = this.read(payload, sensor);
    if (signal !== undefined && this.retained.isOld(sensor, signal, retain === true))
      signal = this.setup.kind.fromReplay?.(signal);
    if (signal === undefined) return;
    this.room.catchUp();
    this.step((nowMs) => this.logic.take(signal, sensor, nowMs));
  }

  /** Stops it, and leaves the light as it is. The next control with its id goes on from here. */
  close(): void {
    if (this.isClosed) return;
    this.room.catchUp();
    this.isClosed = true;
    this.cancelTimer?.();
    this.room.close();
    this.setup.closed();
  }

  /** For `Controls`: call at the start, and when the surface has other pixels. */
  follow(moved: boolean): void {
    this.room.follow();
    if (moved) this.step((nowMs) => this.logic.survey?.(nowMs));
  }

  /** For `Controls`. */
  dump(): unknown {
    return this.logic.dump(this.clock.now());
  }

  /** `urgency` is for a change of state. A person's must not be undone by a power cut. */
  private step(act?: (nowMs: number) => void, urgency: Urgency = "usual"): void {
    if (this.isClosed) return;
    const { logic, last, setup } = this;
    const nowMs = this.clock.now();
    act?.(nowMs);
    const dueAtMs = logic.advance(nowMs);

    const { state, serial, next } = logic.report(nowMs);
    const wakeAtMs = Math.min(dueAtMs, next ? nowMs + countdown(next.atMs - nowMs).holdsForMs : Infinity);
    this.cancelTimer?.();
    this.cancelTimer = wakeAtMs < Infinity ? this.clock.at(wakeAtMs, this.wake) : undefined;

    const shown = this.state;
    const now = { change: `${state} ${serial}`, text: shown.text, dump: JSON.stringify(logic.dump(0)) };
    this.last = now;
    if (now.dump !== last.dump) setup.save(now.change === last.change ? "usual" : urgency);
    if (now.text !== last.text || now.change !== last.change) setup.shown();
    if (now.change !== last.change) this.emit("change", shown);
  }

  private readonly wake = (): void => {
    this.room.catchUp();
    this.step();
  };
}
