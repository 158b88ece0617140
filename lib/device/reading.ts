/** What `read-status` can ask, and the shape of every answer. */
import { LedbusError } from "../core/errors";
import { optional, parseNumber } from "../core/values";
import type { LinkStatus } from "../engine/port";
import type { TargetInput } from "../light/target";

export const READS = [
  "health",
  "status",
  "ping",
  "temperature",
  "pwm",
  "parameters",
  "voltages",
  "sensors",
  "registers",
] as const;
export type ReadName = (typeof READS)[number];

export interface ReadOptions {
  /** `health` reports a device above this junction temperature. */
  readonly temperatureLimitCelsius: number;
  /** The LEDs' supply, from which forward voltages are worked out. */
  readonly supplyVolts: number;
  /** Pixels whose pins carry sensors, where 0 V is no open LED. */
  readonly sensorPixels?: TargetInput;
}

export function parseReadOptions(options: Partial<ReadOptions>): ReadOptions {
  const number = (key: "temperatureLimitCelsius" | "supplyVolts", min: number, max: number) =>
    optional(options[key], (value) => parseNumber(value, key, { min, max }));
  return {
    temperatureLimitCelsius: number("temperatureLimitCelsius", -40, 150) ?? 105,
    supplyVolts: number("supplyVolts", 3, 7) ?? 5,
    sensorPixels: options.sensorPixels,
  };
}

/** Something wrong, in plain words. */
export interface Fault {
  /** Stable, for flows to switch on: `cut`, `open-led`, `undervoltage` and so on. */
  readonly kind: string;
  readonly text: string;
  /** The pixel, where one is to blame. */
  readonly index?: number;
  readonly [detail: string]: unknown;
}

export interface PixelReading {
  readonly index: number;
  readonly address: number;
  readonly [value: string]: unknown;
}

export interface Reading {
  readonly ok: boolean;
  /** In pixel order. */
  readonly pixels: readonly PixelReading[];
  readonly faults?: readonly Fault[];
  readonly [detail: string]: unknown;
}

/** Adds the link's state to a health check. A link that is down is a verdict, not an error. */
export async function withLink(link: LinkStatus, check: Promise<Reading>): Promise<Reading> {
  try {
    return { ...(await check), link: link.state };
  } catch (error) {
    if (!(error instanceof LedbusError) || error.code !== "OFFLINE") throw error;
    const text = (link.error ?? error).message;
    return { ok: false, faults: [{ kind: "offline", text }], pixels: [], link: "offline" };
  }
}

/** The reads that a strip has. Each queues its own jobs. */
export type Reads = Partial<Record<ReadName, (options: ReadOptions) => Promise<Reading>>>;
