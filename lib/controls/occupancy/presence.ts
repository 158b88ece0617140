import { isList, isRecord, parseBoolean, parseChoice, refuse } from "../../core/values";
import { dumpTime, parseTime } from "../logic";
import { setRecent } from "../retained";

/** A sensor that "clears" says when the room is empty. One that "pulses" only ever says "true". */
const HABITS = ["unknown", "clears", "pulses"] as const;

export interface Sensor {
  readonly habit: (typeof HABITS)[number];
  /** When it last said "true", if it has not said "false" since. */
  readonly trueAtMs: number;
  /** Whether that is taken to last until it says "false". */
  readonly lasts: boolean;
}

export interface PresenceMemory {
  readonly sensors: ReadonlyMap<string, Sensor>;
  readonly seenAtMs: number;
  readonly hasCleared: boolean;
}

/** What a room's sensors say, taken together. It learns the habit of each from its messages. */
export class Presence {
  /** Whether the last word was a "false". */
  hasCleared: boolean;
  private readonly sensors: Map<string, Sensor>;
  private seenAtMs: number;

  constructor(
    private readonly times: { readonly holdMs: number; readonly staleMs: number },
    memory?: PresenceMemory,
  ) {
    this.sensors = new Map(memory?.sensors);
    this.seenAtMs = memory?.seenAtMs ?? -Infinity;
    this.hasCleared = memory?.hasCleared ?? true;
  }

  /** When someone was last seen. While a sensor is on, it is the time at which that one would count as dead. */
  get untilMs(): number {
    let untilMs = this.seenAtMs;
    for (const { trueAtMs, lasts } of this.sensors.values())
      if (lasts) untilMs = Math.max(untilMs, trueAtMs + this.times.staleMs);
    return untilMs;
  }

  /** `isState` says that the message is of a kind whose senders clear. */
  saw(topic: string, isState: boolean, nowMs: number): void {
    const before = this.sensors.get(topic);
    // One "false", such as an input's state at boot, must not make every later pulse last for hours.
    const neverCleared = before?.lasts && nowMs >= before.trueAtMs + this.times.staleMs;
    const habit = before?.habit === "unknown" || neverCleared ? "pulses" : (before?.habit ?? "unknown");
    // A new sensor is likely to be like the others.
    const mayClear = isState || [...this.sensors.values()].some((each) => each.habit === "clears");
    const lasts = habit === "clears" || (habit === "unknown" && mayClear);
    setRecent(this.sensors, topic, { habit, trueAtMs: nowMs, lasts });
    this.seenAtMs = nowMs;
    this.hasCleared = lasts;
  }

  /** A "false" never makes an empty room occupied, however late it comes. */
  cleared(topic: string, nowMs: number): void {
    const { holdMs, staleMs } = this.times;
    const counts = ({ trueAtMs, lasts }: Sensor) => nowMs < trueAtMs + (lasts ? staleMs : holdMs);
    const before = this.sensors.get(topic);
    if (before && counts(before)) {
      this.seenAtMs = nowMs;
      this.hasCleared = true;
    } else if (before?.lasts) this.seenAtMs = Math.max(this.seenAtMs, before.trueAtMs + staleMs);
    setRecent(this.sensors, topic, { habit: "clears", trueAtMs: -Infinity, lasts: false });
    for (const [other, sensor] of this.sensors)
      if (sensor.habit === "unknown" && counts(sensor)) this.sensors.set(other, { ...sensor, lasts: true });
  }

  forgetLastSighting(): void {
    this.seenAtMs = -Infinity;
  }

  dump(originMs: number) {
    const sensors = Array.from(this.sensors, ([topic, { habit, trueAtMs, lasts }]) => ({
      topic,
      habit,
      trueAt: dumpTime(trueAtMs, originMs),
      lasts,
    }));
    // In a fixed order, so that a sensor which repeats "false" causes no write.
    sensors.sort((a, b) => (a.topic < b.topic ? -1 : 1));
    return { sensors, seenAt: dumpTime(this.seenAtMs, originMs), hasCleared: this.hasCleared };
  }
}

export function parsePresence(stored: Record<string, unknown>, originMs: number): PresenceMemory {
  if (!isList(stored.sensors)) throw refuse("sensors", "a list", stored.sensors);
  const sensors = stored.sensors.map((sensor): [string, Sensor] => {
    if (!isRecord(sensor) || typeof sensor.topic !== "string")
      throw refuse("a sensor", "topic, habit and lasts", sensor);
    const habit = parseChoice(sensor.habit, "habit", HABITS);
    const trueAtMs = parseTime(sensor.trueAt, "trueAt", originMs);
    return [sensor.topic, { habit, trueAtMs, lasts: parseBoolean(sensor.lasts, "lasts") }];
  });
  return {
    sensors: new Map(sensors),
    seenAtMs: parseTime(stored.seenAt, "seenAt", originMs),
    hasCleared: parseBoolean(stored.hasCleared, "hasCleared"),
  };
}
