import type { Clock } from "../../core/clock";
import type { Settings } from "../../core/settings";
import { type Endpoint, parseByteEndpoint } from "../../device/endpoint";
import type { FamilyBus, StripPlan } from "../../device/family";
import { readTable } from "../../device/table";
import type { Chore } from "../../engine/driver";
import { NONE } from "../../engine/gap";
import type { Line } from "../../engine/line";
import type { ByteLink, Connector } from "../../transport/link";
import { memoryConnector } from "../../transport/memory";
import { Bank } from "./bank";
import { PWM } from "./description";
import { Lamps } from "./lamps";
import { Player } from "./playlist";
import { Refresh } from "./refresh";
import { SimulatedPwmBus } from "./simulator";
import { Stage } from "./stage";
import { PwmStrip } from "./strip";
import { Wire } from "./wire";

/** What the strips of one PWM bus share. Commands reach every driver, so most of its state is here. */
export class PwmBus implements FamilyBus {
  readonly acknowledges = false;
  readonly endpoint: Endpoint<ByteLink>;
  readonly chores: readonly Chore[];
  readonly refusedStrips = new Set<unknown>();
  readonly lamps: Lamps;
  readonly bank: Bank;
  readonly player: Player;
  readonly refresh: Refresh;
  /** Present in tear-free mode. */
  readonly stage?: Stage;
  readonly simulator?: SimulatedPwmBus;
  /** Set before the engine first asks for anything. */
  wire!: Wire;
  /** The sticky settings as raw commands last chose them. Live colours and stores change the real ones in between. */
  chosen = { direct: true, memory: 0 };
  private readonly baud: number;
  private readonly connector: Connector<ByteLink>;

  constructor(settings: Settings, clock: Clock) {
    const { baud, refresh: refreshMs, exclusive, tearFree } = readTable(PWM.interface, settings);
    this.baud = baud;
    this.endpoint = parseByteEndpoint(settings, PWM, baud);
    this.connector =
      this.endpoint.connector ?? memoryConnector((this.simulator = new SimulatedPwmBus(clock, this.baud)));

    this.lamps = new Lamps(() => exclusive && this.refusedStrips.size === 0);
    this.bank = new Bank(this);
    this.player = new Player(this.bank, clock);
    this.refresh = new Refresh(this, clock, refreshMs);
    this.chores = [this.player, this.refresh];
    if (tearFree) this.stage = new Stage(this, refreshMs);
  }

  async connect(line: Line): Promise<void> {
    this.wire = await Wire.open(line, this.connector, this.baud);
    this.distrust();
  }

  /** Shows a memory for good: it ends the list that is playing, whose next step would undo it. */
  transfer(memory: number): Promise<void> {
    this.player.end();
    return this.bank.transfer(memory);
  }

  /** These lamps may have lost their light and their memories, which will be sent again. */
  distrust(lamps = this.lamps.all): void {
    for (const { strip, pixel } of lamps) strip.port.gap.show(pixel, NONE);
    this.bank.owe(lamps);
    this.stage?.forget();
  }

  planStrip(settings: Settings): StripPlan<PwmStrip["features"]> {
    const { address, count, order, fullScaleMilliamps } = readTable(PWM.strip, settings);
    settings.check(() => this.lamps.checkFree(address, count));
    return {
      capacity: count,
      attach: (context) =>
        new PwmStrip(this, context, address, order, { fullMilliamps: fullScaleMilliamps, idleMilliamps: 0 }),
    };
  }
}
