import type { Clock } from "../../core/clock";
import { invalid, within } from "../../core/errors";
import {
  checkFields,
  fromJson,
  isList,
  isRecord,
  optional,
  parseBoolean,
  parseDuration,
  refuse,
  type Duration,
} from "../../core/values";
import type { Chore } from "../../engine/driver";
import type { DriverPort } from "../../engine/port";
import type { Bank } from "./bank";

type StepsInput = readonly (number | { memory: number; duration?: Duration })[];
export type PlayInput = StepsInput | { steps: StepsInput; duration?: Duration; loop?: boolean };

export interface PlayOptions {
  /** Of each step that names none; one second by default. */
  duration?: Duration;
  loop?: boolean;
  /** Ends the list when it is aborted. */
  signal?: AbortSignal;
}

interface Playlist {
  /** Each with the time from the start of the list at which it ends. */
  readonly steps: readonly { memory: number; endMs: number }[];
  readonly loop: boolean;
}

const MAX_STEPS = 1000;
/** Two packets, so that a list leaves room for other traffic. */
const SHORTEST_STEP_MS = 13;

export function parsePlaylist(input: unknown, options: PlayOptions, bank: Bank): Playlist {
  const value = fromJson(input);
  const fields = isRecord(value) ? value : { steps: value };
  checkFields(fields, "a list to play", ["steps", "duration", "loop"]);
  const list = typeof fields.steps === "string" ? fields.steps.split(",", MAX_STEPS + 1) : fields.steps;
  if (!isList(list) || list.length === 0 || list.length > MAX_STEPS) {
    throw refuse(
      "the list to play",
      `1 to ${MAX_STEPS} steps, like [0, 1] or [{"memory": 0, "duration": "2s"}]`,
      fields.steps,
    );
  }

  const usualMs = optional(fields.duration ?? options.duration, parseStepMs) ?? 1000;
  let endMs = 0;
  const parseStep = (item: unknown) => {
    const step = isRecord(item) ? item : { memory: item };
    checkFields(step, "a step", ["memory", "duration"]);
    endMs += optional(step.duration, parseStepMs) ?? usualMs;
    return { memory: bank.parseMemory(step.memory, "memory"), endMs };
  };
  return {
    steps: Array.from(list, (item, i) => within(`step ${i}`, () => parseStep(item))),
    loop: optional(fields.loop ?? options.loop, (loop) => parseBoolean(loop, "loop")) ?? false,
  };
}

function parseStepMs(value: unknown): number {
  const ms = parseDuration(value, "duration");
  if (ms < SHORTEST_STEP_MS)
    throw invalid(`a step of ${ms} ms is too short for the bus: give ${SHORTEST_STEP_MS} ms or more`);
  return ms;
}

/** Plays one list on a bus. It goes by the clock, so a busy line or an outage skips steps and never stretches them. */
export class Player implements Chore {
  /** Counts calls of `stop`, so that a list still in the queue can tell that it is no longer wanted. */
  stops = 0;
  private playing?: {
    list: Playlist;
    port: DriverPort;
    stamp: number;
    signal?: AbortSignal;
    startMs: number;
    dueAtMs: number;
  };

  constructor(
    private readonly bank: Bank,
    private readonly clock: Clock,
  ) {}

  /** A later colour or brightness ends the list, whose next step would only undo it. */
  get dueAtMs(): number {
    if (!this.playing) return Infinity;
    const { port, stamp, signal, dueAtMs } = this.playing;
    return signal?.aborted || port.latestStamp > stamp ? Infinity : dueAtMs;
  }

  start(list: Playlist, port: DriverPort, signal?: AbortSignal): Promise<void> {
    const startMs = this.clock.now();
    this.playing = { list, port, stamp: port.jobStamp, signal, startMs, dueAtMs: startMs };
    return this.run();
  }

  async run(): Promise<void> {
    if (!this.playing) return;
    const { list, startMs, dueAtMs } = this.playing;
    const totalMs = list.steps[list.steps.length - 1].endMs;
    // A microsecond on, so that rounding cannot put the due time in the step before.
    const elapsedMs = Math.max(this.clock.now(), dueAtMs) - startMs + 0.001;
    const lapStartMs = list.loop ? Math.floor(elapsedMs / totalMs) * totalMs : 0;
    const step =
      list.steps.find(({ endMs }) => lapStartMs + endMs > elapsedMs) ?? list.steps[list.steps.length - 1];

    this.playing.dueAtMs = startMs + lapStartMs + step.endMs;
    if (!list.loop && step.endMs === totalMs) this.end();
    await this.bank.transfer(step.memory);
  }

  /** Ends the list that is playing, and lets one that is queued start. */
  end(): void {
    this.playing = undefined;
  }

  /** Ends every list, or only the one that this strip started. */
  stop(port?: DriverPort): void {
    if (!port) this.stops++;
    if (!port || this.playing?.port === port) this.end();
  }
}
