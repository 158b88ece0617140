import type { Clock } from "../../core/clock";
import { clash, type LedbusError, listOf, quote } from "../../core/errors";
import type { Settings } from "../../core/settings";
import { customOrSimulator, type Endpoint, parseConnection } from "../../device/endpoint";
import type { FamilyBus, StripPlan } from "../../device/family";
import { DeviceFault } from "../../device/faults";
import type { Fault } from "../../device/reading";
import { readTable } from "../../device/table";
import { Line } from "../../engine/line";
import { offline } from "../../transport/lifecycle";
import type { Connector, DatagramLink } from "../../transport/link";
import { udpConnector } from "../../transport/udp";
import { type DeviceInfo, Inquiry } from "./discovery";
import { channelsOf, type Stretch, universeOf } from "./layout";
import { deployIsEnding } from "./leftovers";
import type { Writer } from "./packets/writer";
import type { Protocol } from "./protocols";
import type { SimulatedReceiver } from "./simulator";
import { NetworkStrip } from "./strip";
import { type Owner, Transmitter } from "./transmitter";

/** Only for the line load, which is given against 100 Mbit/s: the most that a small controller has. */
const BYTES_PER_MS = 12_500;

/** One device on the network. A frame holds the light of all its strips. */
export class NetworkBus implements FamilyBus, Owner {
  readonly acknowledges = false;
  readonly endpoint: Endpoint<DatagramLink>;
  readonly frameMs: number;
  readonly writerFor: (cid: Uint8Array) => Writer;
  readonly simulator?: SimulatedReceiver;
  readonly strips = new Set<NetworkStrip>();
  private readonly connector: Connector<DatagramLink>;
  private readonly inquiry?: Inquiry;
  private taken?: Transmitter;
  /** A stand-in until `connect`: a link that is taken over in a deploy can be lost before that. */
  private line: Line;
  private nextFrameAtMs = -Infinity;

  constructor(
    readonly protocol: Protocol,
    settings: Settings,
    private readonly clock: Clock,
  ) {
    const { fps, writerFor } = protocol.readInterface(settings);
    this.line = new Line(clock);
    this.frameMs = 1000 / fps;
    this.writerFor = writerFor;
    this.endpoint = parseEndpoint(settings, protocol);
    this.connector = this.endpoint.connector ?? (this.simulator = new protocol.Simulator(clock)).connector;
    this.inquiry = protocol.discovery && new Inquiry(protocol.discovery);
  }

  /** Taken with the first strip: an interface that has none leaves a running stream to end by itself. */
  get transmitter(): Transmitter {
    const { protocol } = this.protocol.description;
    const device = this.endpoint.key ?? this.connector;
    return (this.taken ??= Transmitter.for({ protocol, device }, this, this.clock));
  }

  async connect(line: Line): Promise<void> {
    this.line = line;
    await this.transmitter.connect(this.connector);
    for (const { port } of this.strips) port.gap.forget();
  }

  /** The engine draws the light after this wait, so a frame is never older than its turn. */
  async room(): Promise<void> {
    await this.sent();
    await this.line.until(this.nextFrameAtMs);
  }

  sendFrame(): void {
    const changed = [...this.strips].filter(({ port }) => port.gap.size > 0);
    for (const strip of changed) strip.write();
    this.transmitter.sendFrame();
    this.line.record(this.transmitter.frameBytes / BYTES_PER_MS);
    const arrival = this.sent();
    for (const { port } of changed) port.sent(port.pixels, arrival);

    // A late frame does not slow the beat. After a pause, the beat starts anew.
    const nowMs = this.clock.now();
    const isOnBeat = nowMs < this.nextFrameAtMs + this.frameMs;
    this.nextFrameAtMs = (isOnBeat ? this.nextFrameAtMs : nowMs) + this.frameMs;
  }

  planStrip(settings: Settings): StripPlan {
    const values = this.protocol.readStrip(settings);
    settings.check(() => this.checkFree(values.stretches));
    return {
      capacity: values.count,
      attach: (context) => {
        deployIsEnding(this.clock);
        return new NetworkStrip(this, context, values);
      },
    };
  }

  /** Asks the device who it is, if its protocol can. Silence is a fault only in a device that has answered before. */
  async inquire(): Promise<{ device?: DeviceInfo; faults: Fault[] }> {
    const { transmitter, inquiry } = this;
    if (!transmitter.link) throw offline(`${this.endpoint.label} cannot be reached`);
    const device = await inquiry?.ask(this.line, transmitter.link);
    transmitter.hasAnswered ||= device !== undefined;
    if (device) return { device, faults: this.checkUniverses(device) };
    const text = `${this.endpoint.label} no longer answers: check its power and the network`;
    return { faults: transmitter.hasAnswered ? [{ kind: "silent", text }] : [] };
  }

  /** Set while the host says that nothing listens. Light is still sent, since only that tells when it ends. */
  get refusal(): DeviceFault | undefined {
    const text = `nothing listens on ${this.endpoint.label}: check the port, and the protocol that the device expects`;
    return this.transmitter.isRefused ? new DeviceFault("OFFLINE", { kind: "refused", text }) : undefined;
  }

  refusalChanged(): void {
    for (const { port } of this.strips) port.setReach(port.count, this.refusal);
  }

  heard(bytes: Uint8Array): void {
    this.inquiry?.heard(bytes);
  }

  lost(cause: LedbusError): void {
    this.line.fail(cause);
  }

  async close(): Promise<void> {
    await this.taken?.leave();
  }

  /** Resolves when the system has taken all that was sent, and rejects if the line fails first. */
  private sent(): Promise<void> {
    return this.line.wait((resolve) => void this.transmitter.sending.then(resolve));
  }

  private checkFree(stretches: readonly Stretch[]): void {
    const own = channelsOf(stretches);
    for (const { name, settings } of this.strips) {
      const theirs = channelsOf(settings.stretches);
      if (own.max < theirs.min || theirs.max < own.min) continue;
      const remedy = this.protocol.hasUniverses ? "change its universe or address" : "change its address";
      throw clash(`its channels overlap those of strip ${quote(name)}`, remedy);
    }
  }

  /** Some nodes list only their first few universes, so only a miss of them all is a fault. */
  private checkUniverses({ universes = [] }: DeviceInfo): Fault[] {
    const isListed = ({ block }: Stretch) => universes.includes(universeOf(block));
    if (universes.length === 0 || [...this.strips].some(({ settings }) => settings.stretches.some(isListed)))
      return [];
    const text = `${this.endpoint.label} shows none of the universes that it is sent: it has ${listOf(universes.map(String))}`;
    return [{ kind: "universe", text }];
  }
}

function parseEndpoint(settings: Settings, { description }: Protocol): Endpoint<DatagramLink> {
  const [, udp] = description.connections;
  if (parseConnection(settings, description) !== udp.name) return customOrSimulator(settings);
  const device = readTable(udp.settings, settings);
  return { label: `${device.host}:${device.port}`, key: udp.key(device), connector: udpConnector(device) };
}
