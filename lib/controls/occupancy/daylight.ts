import { isRecord, parseNumber, refuse } from "../../core/values";
import { dumpTime, parseTime } from "../logic";
import { LUX } from "../settings";

/** A sensor that stops must not keep the room dark. */
const BELIEVED_FOR_MS = 3_600_000;

export interface LuxReading {
  readonly lux: number;
  readonly atMs: number;
}

/** Whether there is enough daylight. Only what was measured with the lamps off can tell, and in doubt there is not. */
export class Daylight {
  /** Zigbee2MQTT repeats a sensor's last illuminance with each motion, also after the lamps have gone off. */
  private luxWithLamps?: number;

  constructor(
    private readonly threshold = Infinity,
    public reading?: LuxReading,
  ) {}

  /** In the past if it is not bright enough. */
  get enoughUntilMs(): number {
    const { reading } = this;
    return reading && reading.lux > this.threshold ? reading.atMs + BELIEVED_FOR_MS : -Infinity;
  }

  measure(lux: number, withLamps: boolean, nowMs: number): void {
    if (withLamps) this.luxWithLamps = lux;
    else if (lux !== this.luxWithLamps) {
      this.reading = { lux, atMs: nowMs };
      this.luxWithLamps = undefined;
    }
  }

  /** Call when the lamps come on: by the time that they go off, the day has moved on. */
  forget(): void {
    this.reading = undefined;
  }

  /** Only a reading that keeps the lamps off is worth a write. */
  dump(originMs: number): unknown {
    const { reading } = this;
    if (!reading || reading.lux <= this.threshold) return undefined;
    return { lux: reading.lux, at: dumpTime(reading.atMs, originMs) };
  }
}

export function parseLuxReading(stored: unknown, originMs: number): LuxReading {
  if (!isRecord(stored)) throw refuse("daylight", "lux and at", stored);
  return { lux: parseNumber(stored.lux, "lux", LUX), atMs: parseTime(stored.at, "at", originMs) };
}
