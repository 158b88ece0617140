/** One pin of an INLC10AQ, as the sensor that is wired to it. The dialog checks its fields with this too. */
import { LedbusError } from "../core/errors";
import type { Settings } from "../core/settings";
import { isList, refuse, toKeyword } from "../core/values";
import type { PixelReading, Reading } from "./reading";

export const PINS = ["red", "green", "blue"] as const;
/** "high" and "low" are switches, which are true at that level. */
export const PIN_SIGNALS = ["volts", "high", "low", "lux"] as const;

/** A switch changes only this far beyond its threshold: about nine steps of the ADC. */
const HYSTERESIS_VOLTS = 0.1;

function parseDevice(value: unknown): { kind: "pixel" | "converter"; index: number } {
  const text =
    typeof value === "string" && !value.includes("-")
      ? toKeyword(value)
      : typeof value === "number" && `${value}`;
  const [, kind, index] = /^(pixel|converter)?(\d{1,4})$/.exec(text || "") ?? [];
  if (!index) throw refuse("pinDevice", 'a pixel such as 3, or a converter such as "converter 0"', value);
  return { kind: kind === "converter" ? kind : "pixel", index: Number(index) };
}

export class SensorPin {
  /** Such as "converter 0/red". */
  readonly name: string;
  private readonly device: ReturnType<typeof parseDevice>;
  private readonly pin: number;
  private readonly signal: (typeof PIN_SIGNALS)[number];
  private readonly thresholdVolts: number;
  private readonly luxPerVolt: number;
  private isHigh?: boolean;

  constructor(settings: Settings) {
    const pin = settings.choice("pin", PINS, "red");
    this.pin = PINS.indexOf(pin);
    this.device = settings.read("pinDevice", parseDevice, { kind: "pixel", index: 0 });
    this.name = `${this.device.kind} ${this.device.index}/${pin}`;
    this.signal = settings.choice("pinSignal", PIN_SIGNALS, "volts");
    this.thresholdVolts = settings.number("thresholdVolts", { min: 0.2, max: 5.3 }, 1.5);
    this.luxPerVolt = settings.number("luxPerVolt", { min: 0.1, max: 100_000 }, 200);
  }

  /** Takes a read of `sensors`, and gives the voltage, lux, or the state of a switch. */
  valueIn(reading: Reading): number | boolean {
    const volts = this.voltsIn(reading);
    if (this.signal === "volts") return volts;
    if (this.signal === "lux") return Math.round(10 * volts * this.luxPerVolt) / 10;
    const margin = this.isHigh === undefined ? 0 : this.isHigh ? -HYSTERESIS_VOLTS : HYSTERESIS_VOLTS;
    this.isHigh = volts > this.thresholdVolts + margin;
    return this.isHigh === (this.signal === "high");
  }

  private voltsIn({ pixels, converters, faults = [] }: Reading): number {
    const { kind, index } = this.device;
    // A device that missed a command answers with another pin's voltage.
    const doubt = faults.find((fault) => fault.kind === "link");
    if (doubt) throw new LedbusError("HARDWARE", `cannot read ${this.name}: ${doubt.text}`);

    const devices = (kind === "pixel" ? pixels : (converters ?? [])) as readonly Partial<PixelReading>[];
    const volts = devices[index]?.volts;
    if (isList(volts)) return Number(volts[this.pin]);
    const cut = faults.find((fault) => fault.kind === "cut");
    if (cut) throw new LedbusError("CHAIN_BROKEN", `cannot read ${this.name}: ${cut.text}`);
    throw new LedbusError(
      "INVALID_CONFIG",
      `cannot read ${this.name}: the strip has ${devices.length} ${kind}s with sensor pins, counted from 0`,
    );
  }
}
