import type { Commands } from "../../device/commands";
import type { FamilyStrip, Simulation, StripContext } from "../../device/family";
import { faultsOf } from "../../device/faults";
import { type PixelReading, type Reading, type Reads, withLink } from "../../device/reading";
import { NONE } from "../../engine/gap";
import type { DriverPort } from "../../engine/port";
import type { Canvas, Load } from "../../light/canvas";
import type { NetworkBus } from "./bus";
import { universeOf } from "./layout";
import type { Outlet } from "./patch";
import { fromWord, writePixels } from "./pixels";
import type { StripSettings } from "./protocols";
import { simulate } from "./simulation";

/** A run of pixels on a network device. */
export class NetworkStrip implements FamilyStrip {
  readonly name: string;
  readonly port: DriverPort;
  readonly load: Load;
  readonly commands: Commands = new Map();
  readonly features = {};
  readonly simulation?: Simulation;
  readonly decode = fromWord;
  readonly reads: Reads = {
    health: () => this.report(() => []),
    status: () => this.report(() => this.lastSent()),
  };
  private readonly outlets: readonly Outlet[];

  constructor(
    private readonly bus: NetworkBus,
    { name, port }: StripContext,
    readonly settings: StripSettings,
  ) {
    this.name = name;
    this.port = port;
    this.load = { fullMilliamps: settings.fullScaleMilliamps, idleMilliamps: 0 };
    this.outlets = bus.transmitter.add(settings.stretches);
    this.simulation = bus.simulator && simulate(bus.simulator, settings, bus.protocol.hasUniverses);
    bus.strips.add(this);
    port.setReach(port.count, bus.refusal);
  }

  encode(canvas: Canvas, pixel: number): number {
    return canvas.packed(pixel);
  }

  encodeAll(canvas: Canvas, count: number, words: Float64Array): void {
    canvas.packAll(count, words);
  }

  step(): void {
    this.bus.sendFrame();
  }

  /** Brings its part of the packets up to date, for the frame that the bus is about to send. */
  write(): void {
    const { gap, count } = this.port;
    for (const { stretch, packet, channels } of this.outlets) {
      if (!gap.isAnyBehind(stretch.firstPixel, stretch.firstPixel + stretch.count)) continue;
      writePixels(gap.wanted, stretch, channels, this.settings);
      packet.isLit = true;
    }
    gap.showRun(0, count);
  }

  detach(keep: boolean): void {
    this.bus.strips.delete(this);
    // A simulator ends with its interface, so nothing would see the stream go on.
    this.bus.transmitter.remove(this.outlets, keep && !this.bus.simulator);
  }

  /** `confirmed` says that the device answered just now. Nothing can say that it shows the light. */
  private async report(pixels: () => PixelReading[]): Promise<Reading> {
    const check = async () => {
      // As a job, so that the colours sent before it are out. The device is asked outside it, so that light goes on.
      await this.port.run(() => Promise.resolve());
      const sent = pixels();
      const { device, faults } = await this.bus.inquire();
      faults.unshift(...faultsOf(this.port));
      return {
        ok: faults.length === 0,
        confirmed: !!device,
        ...(device && { device }),
        faults,
        pixels: sent,
      };
    };
    return { confirmed: false, ...(await withLink(this.port.link, check())) };
  }

  private lastSent(): PixelReading[] {
    const { shown } = this.port.gap;
    const width = this.settings.order.length;
    return this.settings.stretches.flatMap(({ block, at, firstPixel, count }) =>
      Array.from({ length: count }, (_, i) => {
        const index = firstPixel + i;
        const place = this.bus.protocol.hasUniverses
          ? { universe: universeOf(block), address: 1 + at + i * width }
          : { address: block.first / width + i };
        return { index, ...place, lastSent: shown[index] === NONE ? null : fromWord(shown[index]) };
      }),
    );
  }
}
