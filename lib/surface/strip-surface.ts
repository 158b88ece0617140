import type { Clock } from "../core/clock";
import { LedbusError, quote } from "../core/errors";
import type { Lane } from "../engine/lane";
import type { Look } from "../light/look";
import { parseTarget, type Pixels, type Zones } from "../light/target";
import { Slices } from "./effects/slices";
import type { Meter } from "./energy/meter";
import type { Selection, Surface } from "./surface";

let anonymous = 0;

/** One strip as a surface, and as what the parts of every surface lie on. */
export class StripSurface implements Surface {
  readonly kind = "strip";
  readonly clock: Clock;
  readonly look: Look;
  /** The layers on this strip, whichever surface started them. */
  readonly slices: Slices;
  /** Only with a supply voltage. */
  meter?: Meter;
  /** Tells the strip from others: its id, which outlasts a deploy, if it has one. */
  readonly key: string;
  readonly label: string;

  constructor(
    readonly lane: Lane,
    { id, name }: { id?: string; name: string },
    private readonly zonesFor: (count: number) => Zones,
  ) {
    this.clock = lane.engine.clock;
    this.look = lane.light.look;
    this.slices = new Slices(lane);
    this.key = id || `\0${++anonymous}`;
    this.label = `strip ${quote(name)}`;
  }

  get pixels(): Pixels {
    return this.lane.pixels;
  }

  get zones(): Zones {
    return this.zonesFor(this.lane.count);
  }

  get closed(): boolean {
    return this.lane.light.atRest;
  }

  checkUsable(): void {
    if (this.closed) throw new LedbusError("CLOSED", "the strip was closed");
    const { refusal } = this.lane.engine;
    if (refusal) throw refusal;
  }

  find(target: unknown): Pixels {
    return parseTarget(target, this.pixels, this.zones);
  }

  locate(pixels: Pixels): Selection {
    return { pixels, parts: [{ strip: this, pixels }], absent: [] };
  }
}
