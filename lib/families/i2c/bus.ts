import { type Clock, timeOutAt } from "../../core/clock";
import { clash, hexAndDecimal, invalid, LedbusError, quote } from "../../core/errors";
import { RANGES } from "../../core/ranges";
import type { Settings } from "../../core/settings";
import type { FamilyBus, StripPlan } from "../../device/family";
import type { Line } from "../../engine/line";
import { parseOrder } from "../../light/order";
import { type Endpoint, parseI2cEndpoint } from "../../transport/endpoint";
import type { Connector, I2cLink } from "../../transport/link";
import { Chip } from "./chip";
import { DEFAULT_ADDRESS, MAX_MILLIAMPS, MILLIAMPS_PER_STEP } from "./registers";
import { SimulatedI2cBus } from "./simulator";
import { type Handover, I2cStrip } from "./strip";

const DEFAULT_REFRESH_MS = 1000;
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
    this.endpoint = parseI2cEndpoint(settings);
    this.connector = this.endpoint.connector ?? (this.simulator = new SimulatedI2cBus(clock)).connector;
    this.refreshMs = settings.refreshMs(DEFAULT_REFRESH_MS);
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
    const address = settings.integer("address", RANGES.i2cAddress, DEFAULT_ADDRESS);
    const channelCount = settings.integer("channels", RANGES.i2cChannels, 4);
    const outputs = settings.read("order", (value) => parseOrder(value, channelCount), [0, 1, 2]);
    const [red, green, blue] = settings.perChannel(
      "fullScaleMilliamps",
      3,
      { min: MILLIAMPS_PER_STEP, max: MAX_MILLIAMPS },
      10,
    );
    const count = settings.integer("count", { min: 1, max: Number.MAX_SAFE_INTEGER }, 1);
    settings.check(() => {
      if (count > 1) throw invalid(`count is ${count}, but one chip is one pixel: add a strip for each chip`);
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
        new I2cStrip(this, context, this.takeOver(address, channelCount), outputs, [red, green, blue]),
    };
  }

  private takeOver(address: number, channelCount: number): Handover {
    const left = this.handovers.get(address);
    return left?.chip.channelCount === channelCount ? left : { chip: new Chip(this, address, channelCount) };
  }
}
