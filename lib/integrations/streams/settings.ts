/** The settings of a stream. The dialog checks its fields with the same parsers. */
import type { Settings } from "../../core/settings";
import { parseDuration, parseInteger, type Range, refuse } from "../../core/values";
import { ARTNET } from "../../families/network/packets/artnet";
import { UNIVERSE_CHANNELS } from "../../families/network/packets/common";
import { DDP } from "../../families/network/packets/ddp";
import { SACN } from "../../families/network/packets/sacn";
import { PRIORITIES } from "../../light/effects/options";
import { ANY_ADDRESS, parseAllow, parseBind, type Subnet, toSubnet } from "./addresses";

export const STREAM_PROTOCOLS = ["ddp", "sacn", "artnet"] as const;
export type StreamProtocol = (typeof STREAM_PROTOCOLS)[number];

interface ProtocolFacts {
  readonly port: number;
  /** A source that is silent for this long gives way to another. It is also the default time-out. */
  readonly silenceMs: number;
  readonly universes?: Range;
}

export const PROTOCOL_FACTS: Record<StreamProtocol, ProtocolFacts> = {
  // DDP sets no time. This is WLED's, which senders are made for.
  ddp: { port: DDP.port, silenceMs: 2500 },
  sacn: { port: SACN.port, silenceMs: SACN.timeoutMs, universes: SACN.universes },
  // A sender may repeat still light only every 4 s.
  artnet: { port: ARTNET.port, silenceMs: 10_000, universes: ARTNET.universes },
};

export const USUAL_BIND = "127.0.0.1";
export const PORTS = { min: 1, max: 65535 };
export const CHANNELS_PER_UNIVERSE = { min: 1, max: UNIVERSE_CHANNELS };
/** Below an effect that names no priority, so that nobody on the network can hide an alarm. */
const USUAL_PRIORITY = 0;
const SHORTEST_TIMEOUT_MS = 100;

/** Which channels of a sender are whose. */
export interface Patch {
  readonly protocol: StreamProtocol;
  /** The first one. DDP has none. */
  readonly universe: number;
  readonly channelsPerUniverse: number;
  /** The channels before the first pixel. */
  readonly offset: number;
  /** A letter for each channel of a pixel, such as "grb" or "rgbw". */
  readonly order: string;
}

export interface StreamSettings {
  readonly name: string;
  readonly patch: Patch;
  readonly bind: string;
  readonly port: number;
  readonly multicast: boolean;
  readonly allow: readonly Subnet[];
  readonly timeoutMs: number;
  readonly target: unknown;
  readonly priority: number;
  readonly ignoreDimmer: boolean;
}

export function readStreamSettings(settings: Settings): StreamSettings {
  const patch = readPatch(settings);
  const { port, silenceMs } = PROTOCOL_FACTS[patch.protocol];
  return {
    name: settings.read("name", String, ""),
    patch,
    bind: settings.read("bind", parseBind, USUAL_BIND),
    port: settings.integer("port", PORTS, port),
    multicast: patch.protocol === "sacn" && settings.boolean("multicast", false),
    allow: settings.read("allow", parseAllow, [toSubnet(`${ANY_ADDRESS}/0`) as Subnet]),
    timeoutMs: settings.read("timeout", parseTimeout, silenceMs),
    target: settings.read("target", (value) => value, "all"),
    priority: settings.integer("priority", PRIORITIES, USUAL_PRIORITY),
    ignoreDimmer: settings.boolean("ignoreDimmer", false),
  };
}

function readPatch(settings: Settings): Patch {
  const protocol = settings.choice("protocol", STREAM_PROTOCOLS, "ddp");
  const { universes } = PROTOCOL_FACTS[protocol];
  const order = settings.read("order", parseChannelOrder, "rgb");
  const channelsPerUniverse = universes
    ? settings.integer("channelsPerUniverse", CHANNELS_PER_UNIVERSE, usualChannels(order))
    : Infinity;
  return {
    protocol,
    universe: universes ? settings.integer("universe", universes, universes.min) : 0,
    channelsPerUniverse,
    offset: settings.read("offset", (value) => parseOffset(value, channelsPerUniverse), 0),
    order,
  };
}

/** As many as make whole pixels. */
export function usualChannels(order: string): number {
  return UNIVERSE_CHANNELS - (UNIVERSE_CHANNELS % order.length);
}

/** The first pixel begins in the first universe. DDP's offsets have 32 bits. */
export function parseOffset(value: unknown, channelsPerUniverse: number): number {
  return parseInteger(value, "offset", { min: 0, max: Math.min(channelsPerUniverse, 2 ** 32) - 1 });
}

export function parseChannelOrder(value: unknown): string {
  const letters = typeof value === "string" ? value.trim().toLowerCase() : "";
  if (letters.length <= 4 && /^bgrw?$/.test([...letters].sort().join(""))) return letters;
  throw refuse(
    "order",
    'r, g, b and perhaps w in the order that they are sent, such as "rgb" or "grbw"',
    value,
  );
}

export function parseTimeout(value: unknown): number {
  const ms = parseDuration(value, "timeout");
  if (ms >= SHORTEST_TIMEOUT_MS) return ms;
  throw refuse("timeout", `at least ${SHORTEST_TIMEOUT_MS} ms, such as "2.5s"`, value);
}
