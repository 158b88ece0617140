import { EventEmitter } from "node:events";
import { systemClock } from "../core/clock";
import { clash, LedbusError, quote } from "../core/errors";
import { Settings } from "../core/settings";
import type { FamilyBus } from "../device/family";
import type { LinkState } from "../engine/connection";
import { Engine } from "../engine/engine";
import { FAMILIES } from "../families";
import type { Features } from "../families/features";
import { Folder } from "../store/folder";
import type { CloseOptions } from "./lighting";
import type { InterfaceOptions, StripOptions } from "./options";
import { Strip } from "./strip";

export interface InterfaceStatus {
  readonly state: LinkState;
  /** Why it is offline. */
  readonly error?: LedbusError;
  /** Jobs that wait for the line. */
  readonly queued: number;
}

/** The open interfaces of this process that have a device. */
const owners = new Set<LedInterface>();

/** One line to LED hardware. It connects when it gets its first strip, and stays connected until it is closed. */
export class LedInterface extends EventEmitter<{ status: [] }> {
  readonly name: string;
  readonly protocol: string;
  /** The device, as a person would name it. */
  readonly label: string;
  readonly simulated: boolean;
  /** Whether devices answer. If not, all that is known of them is what was last sent. */
  readonly acknowledges: boolean;
  private readonly bus: FamilyBus<Features>;
  private readonly engine: Engine;
  private readonly folder?: Folder;
  private readonly open = new Set<Strip>();
  private closing?: Promise<void>;

  constructor(options: InterfaceOptions = {}) {
    super();
    this.setMaxListeners(0);
    const settings = new Settings(describe("interface", options.name), options);
    const protocols = FAMILIES.map((family) => family.protocol);
    this.protocol = settings.choice("protocol", protocols, protocols[0]);
    const clock = options.clock ?? systemClock;
    const bus = (this.bus = FAMILIES[protocols.indexOf(this.protocol)].createBus(settings, clock));

    this.label = bus.endpoint.label;
    this.name = options.name || `${this.protocol} on ${this.label}`;
    this.simulated = !bus.endpoint.connector;
    this.acknowledges = bus.acknowledges;
    this.folder = Folder.of(options.directory);
    this.engine = new Engine(bus, clock);
    this.engine.connection.on("change", () => this.emit("status"));
    settings.check(() => this.claim(bus.endpoint.key));
  }

  get status(): InterfaceStatus {
    const { connection, jobs } = this.engine;
    return { state: connection.state, error: connection.error, queued: jobs.length };
  }

  /** The wire time of everything sent on this connection. Its growth against the clock is the line's load. */
  get busyMs(): number {
    return this.engine.connection.line.bookedMs;
  }

  /** True from the call of `close`. */
  get closed(): boolean {
    return this.closing !== undefined;
  }

  get strips(): readonly Strip[] {
    return [...this.open];
  }

  addStrip(options: StripOptions = {}): Strip {
    if (this.closing) throw new LedbusError("CLOSED", "the interface was closed");
    const settings = new Settings(describe("strip", options.name), options);
    const { refusedStrips } = this.bus;
    const identity = options.id ?? options;
    // It stays there if the constructor throws.
    refusedStrips?.add(identity);
    const strip = new Strip(this, this.engine, this.bus, settings, { ...options, folder: this.folder });
    refusedStrips?.delete(identity);
    this.open.add(strip);
    strip.once("close", () => this.open.delete(strip));
    return strip;
  }

  /** Sends the light that is still owed, saves the strips and releases the device. The LEDs stay lit. */
  close(options?: CloseOptions): Promise<void> {
    return (this.closing ??= this.shutDown(options));
  }

  private async shutDown(options?: CloseOptions): Promise<void> {
    await Promise.all(this.strips.map((strip) => strip.close(options)));
    await this.engine.connection.close();
    await this.bus.close?.();
    owners.delete(this);
  }

  private claim(key: string | undefined): void {
    if (key === undefined) return;
    const owner = [...owners].find((other) => other.bus.endpoint.key === key);
    if (owner)
      throw clash(
        `${this.label} is already used by interface ${quote(owner.name)}`,
        "put the strips on that one",
      );
    owners.add(this);
  }
}

function describe(kind: string, name: unknown): string {
  return name ? `${kind} ${quote(name)}` : kind;
}
