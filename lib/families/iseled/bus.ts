import type { Clock } from "../../core/clock";
import { clash, quote } from "../../core/errors";
import type { Settings } from "../../core/settings";
import { type Endpoint, parseByteEndpoint } from "../../device/endpoint";
import type { FamilyBus, StripPlan } from "../../device/family";
import { readTable } from "../../device/table";
import type { Line } from "../../engine/line";
import type { ByteLink, Connector } from "../../transport/link";
import { memoryConnector } from "../../transport/memory";
import { Bridge } from "./bridge/bridge";
import { ISELED } from "./description";
import { parseChainSettings } from "./settings";
import { SimulatedBridge } from "./simulator";
import { IseledStrip } from "./strip";

/** A bridge and the chains on it. */
export class IseledBus implements FamilyBus {
  readonly acknowledges = true;
  readonly endpoint: Endpoint<ByteLink>;
  readonly refreshMs: number;
  readonly simulator?: SimulatedBridge;
  /** By channel. */
  readonly strips = new Map<number, IseledStrip>();
  /** Set before the engine first asks for anything. */
  bridge!: Bridge;
  private readonly baud: number;
  private readonly connector: Connector<ByteLink>;

  constructor(settings: Settings, clock: Clock) {
    const { baud, refresh } = readTable(ISELED.interface, settings);
    this.baud = baud;
    this.refreshMs = refresh;
    this.endpoint = parseByteEndpoint(settings, ISELED, baud);
    this.connector =
      this.endpoint.connector ??
      memoryConnector((this.simulator = new SimulatedBridge({ clock, baud, chains: [] })));
  }

  async connect(line: Line): Promise<void> {
    this.bridge = await Bridge.open(line, this.connector, this.baud);
    await this.bridge.start();
    this.restartChains();
  }

  /** Starts the vendor's driver afresh, after which every chain is set up again. */
  async initInterface(): Promise<void> {
    await this.bridge.initInterface();
    this.restartChains();
  }

  room(): Promise<void> {
    return this.bridge.room();
  }

  planStrip(settings: Settings): StripPlan<IseledStrip["features"]> {
    const chain = parseChainSettings(settings);
    settings.check(() => {
      const other = this.strips.get(chain.channel);
      if (other)
        throw clash(
          `channel ${chain.channel} is already used by strip ${quote(other.name)}`,
          "divide one chain with zones",
        );
    });
    return {
      capacity: chain.count ?? chain.room,
      canBeMeasured: true,
      discoversCount: chain.count === undefined,
      attach: (context) => new IseledStrip(this, context, chain),
    };
  }

  close(): void {
    this.simulator?.stop();
  }

  private restartChains(): void {
    for (const strip of this.strips.values()) strip.chore.restart();
  }
}
