import { type Clock, timeOutAt } from "../../core/clock";
import { clash, hexAndDecimal, LedbusError, quote } from "../../core/errors";
import type { Settings } from "../../core/settings";
import { type Endpoint, parseI2cEndpoint } from "../../device/endpoint";
import type { FamilyBus, StripPlan } from "../../device/family";
import { readTable } from "../../device/table";
import type { Line } from "../../engine/line";
import type { Connector, I2cLink } from "../../transport/link";
import { Chip } from "./chip";
import { I2C } from "./description";
import { SimulatedI2cBus } from "./simulator";
import { type Handover, I2cStrip } from "./strip";

/** Kernel drivers give up after about a second. One that has not by now is hung. */
const TRANSFER_TIMEOUT_MS = 3000;

export class I2cBus implements FamilyBus {
  readonly acknowledges = true;
  readonly endpoint: Endpoint<I2cLink>;
  readonly refreshMs: number;
  readonly simulator?: SimulatedI2cBus;
  /** By address. */
  readonly strips = new Map<number, I2cStrip>();
  /** By address: what closed strips have left. A chip stays lit, and cannot be asked what it shows. */
  readonly handovers = new Map<number, Handover>();
  /** Both are set before the engine first asks for anything. */
  line!: Line;
  private link!: I2cLink;
  private readonly connector: Connector<I2cLink>;

  constructor(settings: Settings, clock: Clock) {
    this.endpoint = parseI2cEndpoint(settings, I2C);
    this.connector = this.endpoint.connector ?? (this.simulator = new SimulatedI2cBus(clock)).connector;
    this.refreshMs = readTable(I2C.interface, settings).refresh;
  }

  async connect(line: Line): Promise<void> {
    this.link = await line.open(this.connector);
    this.line = line;
    for (const strip of this.strips.values()) strip.restart();
  }

  /** The kernel paces the bus, so a transfer is booked on the line once it is over. */
  async transfer<T>(start: (link: I2cLink) => Promise<T>): Promise<T> {
    const { line } = this;
    const startMs = line.clock.now();
    try {
      return await line.wait<T>((resolve, reject) => {
        start(this.link).then(resolve, reject);
        return timeOutAt(line.clock, startMs + TRANSFER_TIMEOUT_MS, () => {
          line.fail(
            new LedbusError(
              "TIMEOUT",
              `${this.endpoint.label} hangs: check for a device holding SCL or SDA low`,
            ),
          );
        });
      });
    } catch (error) {
      if (error instanceof LedbusError && error.code === "OFFLINE") line.fail(error);
      throw error;
    } finally {
      line.record(line.clock.now() - startMs);
    }
  }

  planStrip(settings: Settings): StripPlan<I2cStrip["features"]> {
    const { address, channels, order, fullScaleMilliamps } = readTable(I2C.strip, settings);
    settings.check(() => {
      const other = this.strips.get(address);
      if (other)
        throw clash(
          `address ${hexAndDecimal(address)} is already used by strip ${quote(other.name)}`,
          "give each strip its own chip",
        );
    });
    return {
      capacity: 1,
      attach: (context) =>
        new I2cStrip(this, context, this.takeOver(address, channels), order, fullScaleMilliamps),
    };
  }

  private takeOver(address: number, channelCount: number): Handover {
    const left = this.handovers.get(address);
    return left?.chip.channelCount === channelCount ? left : { chip: new Chip(this, address, channelCount) };
  }
}
