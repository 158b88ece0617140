import type { Cancel, Clock } from "../../core/clock";
import { invalid, LedbusError, quote } from "../../core/errors";
import type { Store } from "../../store/store";
import { Device } from "./device";
import { obeyCommand, obeyScene } from "./effects";
import { birthTopics, type BuildingSettings, FACTS, Topics } from "./entities";
import { Heartbeat } from "./heartbeat";
import type { Listing } from "./lamp";
import { Retained } from "./retained";

/** The least time between two messages on one topic. */
const PAUSE_MS = 250;
/** Scenes, faults and other nodes' effects are looked at this often. */
const POLL_MS = 1000;
/** Whoever withdrew an entity is given this long to finish. */
const REPAIR_MS = 2000;

export interface MqttMessage {
  readonly topic: string;
  readonly payload: unknown;
  /** Of a message that arrives: the broker had kept it from earlier. */
  readonly retain: boolean;
}

export interface BuildingOptions {
  readonly clock: Clock;
  readonly store: Store;
  /** The name under which its effects outlast deploys and restarts. */
  readonly keep: string;
  /** May drop the message, as long as it then drops all for a while. */
  readonly publish: (message: MqttMessage) => void;
  readonly subscribe: (filters: readonly string[]) => void;
  /** True while lights may be missing for a moment, as in a deploy. Nothing is told of them then. */
  readonly isChanging: () => boolean;
  /** Called about once a second. */
  readonly onStatus: (status: BuildingStatus) => void;
  /** Tells this program's heartbeats from another's. */
  readonly sender?: string;
}

export interface BuildingStatus {
  readonly lights: number;
  readonly connected: boolean;
  readonly error?: LedbusError;
}

/** Strips and areas as devices of Home Assistant, over any MQTT client. */
export class Building {
  private readonly topics: Topics;
  private readonly retained: Retained;
  private readonly heartbeat: Heartbeat;
  private readonly heartbeatTopic: string;
  private readonly birthTopics: readonly string[];
  private devices = new Map<string, Device>();
  private timer?: { atMs: number; cancel: Cancel };
  private toldAtMs = -Infinity;
  private repairAtMs = Infinity;
  private owesOnline = false;
  private closed = false;

  constructor(
    private readonly settings: BuildingSettings,
    private readonly options: BuildingOptions,
  ) {
    const { clock, store, publish, sender } = options;
    this.topics = new Topics(settings);
    this.heartbeatTopic = `${settings.baseTopic}/heartbeat`;
    this.birthTopics = birthTopics(settings.discoveryPrefix);
    this.retained = new Retained(store, (topic, payload) => publish({ topic, payload, retain: true }));
    this.heartbeat = new Heartbeat(clock, {
      send: (payload) => publish({ topic: this.heartbeatTopic, payload, retain: false }),
      onConnect: () => this.announce(),
      sender,
    });
  }

  /** Says which lights there are, at the start and after each change. It subscribes anew, in case the client is new too. */
  list(listings: readonly Listing[]): void {
    const { topics, settings } = this;
    for (const device of this.devices.values()) device.close();
    const devices = listings.map((listing) => new Device(listing, topics, this.tellSoon));
    this.devices = new Map(devices.map((device) => [device.key, device]));
    this.options.subscribe([
      topics.of("+", "set"),
      topics.of("+", "scene"),
      topics.discovery("+", "+"),
      ...this.birthTopics,
      ...(settings.statusTopic ? [settings.statusTopic] : []),
      // Last, so that a beat which returns vouches for the others.
      this.heartbeatTopic,
    ]);
    // A deploy can replace the connection faster than a beat would show.
    this.heartbeat.restart();
    this.tellAt(this.options.clock.now() + POLL_MS);
  }

  /** Takes any message from the broker. A command resolves when its light is sent, or rejects with a LedbusError. */
  async receive({ topic, payload, retain }: MqttMessage): Promise<void> {
    const text = typeof payload === "string" || Buffer.isBuffer(payload) ? payload.toString() : undefined;
    const discovered = this.topics.discovers(topic);
    if (discovered) return this.noteDiscovery(topic, discovered, text === "", retain);
    // A will that the broker sends late, for a connection that has been replaced.
    if (topic === this.settings.statusTopic && text === "offline") {
      this.owesOnline = true;
      return this.tellSoon();
    }
    if (retain || text === "") return;
    if (topic === this.heartbeatTopic) return this.heartbeat.hear(text ?? "");
    if (this.birthTopics.includes(topic)) return text === "online" ? this.announce() : undefined;

    const scene = this.topics.commands(topic, "scene");
    const key = scene ?? this.topics.commands(topic, "set");
    if (key === undefined) return;
    const lamp = this.devices.get(key)?.listing.lamp;
    if (!lamp) throw invalid(`no light is announced for ${quote(topic)}: it may have been deleted`);
    if (lamp instanceof LedbusError) throw lamp;
    if (lamp.counting) await lamp.ready();
    this.tellSoon();
    const sender = { keep: this.options.keep, fadeMs: this.settings.fadeMs };
    return (scene ? obeyScene : obeyCommand)(lamp, payload, sender);
  }

  /** Withdraws nothing: the lights keep their place in Home Assistant while this is stopped. */
  close({ removed = false } = {}): Promise<void> {
    // The connection may stay for other nodes, and then the broker says nothing.
    for (const key of removed ? this.devices.keys() : []) {
      const topic = this.topics.of(key, "availability");
      if (this.retained.owns(topic)) this.options.publish({ topic, payload: "offline", retain: true });
    }
    this.closed = true;
    this.timer?.cancel();
    this.heartbeat.stop();
    for (const device of this.devices.values()) device.close();
    this.options.store.offer();
    return this.options.store.close();
  }

  private announce(): void {
    this.retained.forget({ withdrawals: true });
    this.owesOnline = true;
    this.tellSoon();
  }

  private noteDiscovery(topic: string, key: string, isEmpty: boolean, retain: boolean): void {
    if (isEmpty && this.retained.holds(topic))
      this.repairAtMs = Math.min(this.repairAtMs, this.options.clock.now() + REPAIR_MS);
    if (isEmpty || !retain || this.heartbeat.hasRival) return;
    // The broker remembers what the file may not.
    this.retained.own(topic);
    if (!this.isAnnounced(key)) for (const fact of FACTS) this.retained.own(this.topics.of(key, fact));
  }

  private isAnnounced(key: string): boolean {
    const device = this.devices.get(key);
    return device !== undefined && !device.listing.isDisabled;
  }

  private readonly tellSoon = (): void => this.tellAt(this.toldAtMs + PAUSE_MS);

  private tellAt(atMs: number): void {
    if (this.closed || atMs >= (this.timer?.atMs ?? Infinity)) return;
    this.timer?.cancel();
    this.timer = { atMs, cancel: this.options.clock.at(atMs, () => this.tell()) };
  }

  private tell(): void {
    const { heartbeat, options } = this;
    const nowMs = options.clock.now();
    this.timer = undefined;
    this.toldAtMs = nowMs;
    this.tellAt(nowMs + POLL_MS);
    if (options.isChanging()) return;
    if (heartbeat.isConnected && !this.publishChanges(nowMs)) this.tellSoon();
    const error = heartbeat.hasRival ? this.clash() : options.store.problem;
    const lights = [...this.devices.keys()].filter((key) => this.isAnnounced(key)).length;
    options.onStatus({ lights, connected: heartbeat.isConnected, error });
  }

  private publishChanges(nowMs: number): boolean {
    const { statusTopic } = this.settings;
    if (this.owesOnline && statusTopic)
      this.options.publish({ topic: statusTopic, payload: "online", retain: true });
    this.owesOnline = false;
    if (nowMs >= this.repairAtMs) {
      this.repairAtMs = Infinity;
      // Two that withdrew each other's entities at each repair would never stop.
      this.retained.forget({ withdrawals: false });
    }
    const reports = Array.from(this.devices.values(), (device) => device.report(nowMs));
    const wanted = reports.flatMap(({ messages, corrections }) => [
      ...messages,
      ...corrections.filter(([topic]) => this.retained.owns(topic)),
    ]);
    const spared = reports.flatMap((report) => report.spared);
    const isSpared = (topic: string) => spared.some((beginning) => topic.startsWith(beginning));
    return this.retained.update(new Map(wanted), isSpared, nowMs);
  }

  private clash(): LedbusError {
    const topic = quote(this.settings.baseTopic);
    return new LedbusError(
      "INVALID_CONFIG",
      `another Node-RED uses the base topic ${topic}: give each its own`,
    );
  }
}
