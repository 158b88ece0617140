import type { Clock } from "../../core/clock";
import { invalid } from "../../core/errors";
import { RANGES } from "../../core/ranges";
import type { Settings } from "../../core/settings";
import type { FamilyBus, StripPlan } from "../../device/family";
import type { Chore } from "../../engine/driver";
import { NONE } from "../../engine/gap";
import type { Line } from "../../engine/line";
import { parseOrder } from "../../light/order";
import { type Endpoint, parseBaud, parseByteEndpoint } from "../../transport/endpoint";
import type { ByteLink, Connector } from "../../transport/link";
import { memoryConnector } from "../../transport/memory";
import { Bank } from "./bank";
import { LAMP_COUNT } from "./codec";
import { Lamps } from "./lamps";
import { Player } from "./playlist";
import { Refresh } from "./refresh";
import { SimulatedPwmBus } from "./simulator";
import { Stage } from "./stage";
import { PwmStrip } from "./strip";
import { Wire } from "./wire";

const DEFAULT_REFRESH_MS = 5000;
/** A guess that suits common 5 mm RGB LEDs. It only feeds the current estimate and limit. */
const DEFAULT_MILLIAMPS = 20;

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
    this.baud = parseBaud(settings, 9600);
    this.endpoint = parseByteEndpoint(settings, this.baud);
    this.connector =
      this.endpoint.connector ?? memoryConnector((this.simulator = new SimulatedPwmBus(clock, this.baud)));

    const exclusive = settings.boolean("exclusive", false);
    const refreshMs = settings.refreshMs(DEFAULT_REFRESH_MS);
    this.lamps = new Lamps(() => exclusive && this.refusedStrips.size === 0);
    this.bank = new Bank(this);
    this.player = new Player(this.bank, clock);
    this.refresh = new Refresh(this, clock, refreshMs);
    this.chores = [this.player, this.refresh];
    if (settings.boolean("tearFree", false)) {
      settings.check(() => {
        if (!exclusive)
          throw invalid("tearFree switches every lamp on the bus, so it needs exclusive as well");
      });
      this.stage = new Stage(this, refreshMs);
    }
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
    const address = settings.integer("address", { min: 0, max: LAMP_COUNT - 1 }, 0);
    const count = settings.integer("count", { min: 1, max: LAMP_COUNT - address }, 1);
    const outputs = settings.read("order", (value) => parseOrder(value, 3), [0, 1, 2]);
    const [red, green, blue] = settings.perChannel(
      "fullScaleMilliamps",
      3,
      RANGES.lampMilliamps,
      DEFAULT_MILLIAMPS,
    );
    settings.check(() => this.lamps.checkFree(address, count));
    return {
      capacity: count,
      attach: (context) =>
        new PwmStrip(this, context, address, outputs, {
          fullMilliamps: [red, green, blue],
          idleMilliamps: 0,
        }),
    };
  }
}
