import { bind, type Commands } from "../../device/commands";
import type { FamilyStrip, Simulation, StripContext } from "../../device/family";
import type { Reads } from "../../device/reading";
import { NONE } from "../../engine/gap";
import type { DriverPort } from "../../engine/port";
import type { Canvas, Load } from "../../light/canvas";
import type { Rgb } from "../../light/colour";
import type { PwmBus } from "./bus";
import { fromWord } from "./codec";
import { COMMANDS } from "./commands";
import { Memories } from "./memories";
import { planPacket } from "./planner";
import { simulate } from "./simulation";
import { StoredColours } from "./stored-colours";

/** A run of addresses on a PWM bus. */
export class PwmStrip implements FamilyStrip {
  readonly name: string;
  readonly port: DriverPort;
  readonly stored: StoredColours;
  readonly commands: Commands;
  readonly features: { memories: Memories };
  readonly simulation?: Simulation;
  readonly reads: Reads = { health: () => this.report(), status: () => this.report() };

  constructor(
    readonly bus: PwmBus,
    context: StripContext,
    readonly address: number,
    /** The outputs that red, green and blue are wired to. */
    readonly outputs: readonly number[],
    readonly load: Load,
  ) {
    this.name = context.name;
    this.port = context.port;
    this.stored = new StoredColours(this, context.store);
    this.commands = bind(COMMANDS, bus);
    this.features = { memories: new Memories(this, context.select) };
    this.simulation = bus.simulator && simulate(bus.simulator, this);

    this.port.setReach(this.port.count);
    bus.lamps.add(this);
    bus.distrust(bus.lamps.all.filter((lamp) => lamp.strip === this));
  }

  encode(canvas: Canvas, pixel: number): number {
    let word = 0;
    for (let c = 0; c < 3; c++) word |= canvas.steps(3 * pixel + c) << (16 - 8 * this.outputs[c]);
    return word;
  }

  decode(word: number): Rgb {
    const values = fromWord(word);
    return [values[this.outputs[0]], values[this.outputs[1]], values[this.outputs[2]]];
  }

  async step(): Promise<void> {
    const { wire, lamps, stage, refresh } = this.bus;
    if (!wire.isDirect) return wire.writeMode(true);

    const packet = planPacket(this.address + this.port.gap.next(), lamps.wanted, lamps.isBehind);
    if (stage?.isNeededBeside(packet)) return stage.show();
    refresh.skip(packet.reaches);
    lamps.sent(lamps.at(packet.reaches), () => packet.word, wire.line.until(wire.writeColour(packet)));
  }

  detach(): void {
    this.bus.player.stop(this.port);
    this.bus.lamps.remove(this);
  }

  /** Nothing on this bus answers, so all there is to report is the link and what was last sent. */
  private async report() {
    const { link } = this.port;
    // As a job where it can be, so that it sees the colours sent before it.
    await this.port
      .run(() => Promise.resolve())
      .catch((error: unknown) => {
        if (link.state !== "offline") throw error;
      });
    const { shown } = this.port.gap;
    return {
      ok: !link.error,
      confirmed: false,
      link: link.state,
      faults: link.error ? [{ kind: "offline", text: link.error.message }] : [],
      pixels: this.port.pixels.map((index) => ({
        index,
        address: this.address + index,
        lastSent: shown[index] === NONE ? null : this.decode(shown[index]),
      })),
    };
  }
}
