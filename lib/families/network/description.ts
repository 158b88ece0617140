import { type Range, refuse } from "../../core/values";
import { type Connection, SIMULATOR, socketKey } from "../../device/connections";
import type { Description } from "../../device/description";
import { flag, inapplicable, integer, perColour, type Setting, text } from "../../device/setting";
import { table, type ValuesOf } from "../../device/table";
import {
  channelsOf,
  layByOffset,
  layByUniverse,
  pixelsInFirstUniverse,
  type UniversePlacing,
} from "./layout";
import { UNIVERSE_CHANNELS } from "./packets/common";
import { ARTNET } from "./packets/artnet";
import { DDP } from "./packets/ddp";
import { SACN } from "./packets/sacn";

const MOST_PIXELS = 100_000;
const HOST = "the device's host name or IPv4 address, such as wled.local or 192.168.1.50";

/** A pasted URL, or an address with a slip in it, would otherwise wait for a resolver for ever. */
const host: Setting<string, string> = {
  parse(value, name) {
    const given = text(HOST).parse(value, name);
    const isAddress = /^((25[0-5]|2[0-4]\d|1\d\d|[1-9]?\d)(\.|$)){4}(?<!\.)$/.test(given);
    const isName = /^[\p{L}\p{N}_.-]+$/u.test(given) && /[^\d.]/.test(given);
    if (!isAddress && !isName) throw refuse(name, HOST, value);
    // Each sACN universe has a group of its own, so one group would get only a part of the light to its receivers.
    if (isAddress && /^2(2[4-9]|3\d)\./.test(given))
      throw refuse(name, "the device's own address, and not a multicast group", value);
    return given;
  },
};

export function udp(usualPort: number) {
  return {
    name: "udp",
    settings: { host, port: integer({ min: 1, max: 65535 }, usualPort) },
    key: (device: { host: string; port: number }) => `udp ${socketKey(device)}`,
  } as const satisfies Connection;
}

/** Where red, green, blue and any white stand among a pixel's channels. */
const order: Setting<readonly number[], string> = {
  fallback: "rgb",
  parse(value, name) {
    const letters = typeof value === "string" ? value.trim().toLowerCase() : "";
    if (!["bgr", "bgrw"].includes([...letters].sort().join("")))
      throw refuse(name, 'r, g, b and any w in the order of the channels, such as "grb" or "grbw"', value);
    return [..."rgbw".slice(0, letters.length)].map((letter) => letters.indexOf(letter));
  },
};

type Order = Pick<UniversePlacing, "order">;

const pixelRows = {
  order,
  /** Whether the white LED gives what red, green and blue have in common. Otherwise it stays dark. */
  useWhite: ({ order }: Order) =>
    order.length === 4 ? flag(true) : inapplicable(flag(true), () => 'useWhite needs an order with a "w"'),
  /** Only feeds the current estimate and limit. The default is a guess that suits common 5 V pixels. */
  fullScaleMilliamps: perColour({ min: 0, max: 100_000 }, 20),
};

const offsetStrip = table({
  count: integer({ min: 1, max: MOST_PIXELS }, 1),
  address: integer({ min: 0, max: 100_000_000 }, 0),
  ...pixelRows,
});

function universeStrip(universes: Range) {
  return table({
    count(strip: Omit<UniversePlacing, "count">) {
      const room = pixelsInFirstUniverse(strip) + (universes.max - strip.universe) * strip.pixelsPerUniverse;
      return integer({ min: 1, max: Math.min(MOST_PIXELS, room) }, 1);
    },
    universe: integer(universes, universes.min),
    address: ({ order: { length: width }, pixelsPerUniverse }: Order & { pixelsPerUniverse: number }) =>
      integer({ min: 1, max: Math.min(UNIVERSE_CHANNELS + 1 - width, pixelsPerUniverse * width) }, 1),
    pixelsPerUniverse({ order }: Order) {
      const most = Math.floor(UNIVERSE_CHANNELS / order.length);
      return integer({ min: 1, max: most }, most);
    },
    ...pixelRows,
  });
}

const fps = integer({ min: 1, max: 120 }, 40);
const common = { reads: ["health", "status"], mostPixels: MOST_PIXELS } as const;
const byUniverse = {
  ...common,
  alsoBasic: ["universe"],
  occupies: {
    setting: "address",
    range: (strip: ValuesOf<ReturnType<typeof universeStrip>>) => channelsOf(layByUniverse(strip)),
  },
} as const;

export const DDP_FAMILY = {
  ...common,
  protocol: "ddp",
  connections: [SIMULATOR, udp(DDP.port)],
  interface: table({ fps }),
  strip: offsetStrip,
  occupies: { setting: "address", range: (strip) => channelsOf(layByOffset(strip)) },
} as const satisfies Description<typeof offsetStrip>;

const sacnStrip = universeStrip(SACN.universes);
/** By default the last, which is the least likely to carry light. */
const syncUniverse = integer(SACN.universes, SACN.universes.max);

export const SACN_FAMILY = {
  ...byUniverse,
  protocol: "sacn",
  connections: [SIMULATOR, udp(SACN.port)],
  interface: table({
    fps,
    priority: integer(SACN.priorities, SACN.usualPriority),
    sync: flag(true),
    syncUniverse: ({ sync }: { sync: boolean }) =>
      sync ? syncUniverse : inapplicable(syncUniverse, () => "syncUniverse needs sync as well"),
  }),
  strip: sacnStrip,
} as const satisfies Description<typeof sacnStrip>;

const artNetStrip = universeStrip(ARTNET.universes);

export const ARTNET_FAMILY = {
  ...byUniverse,
  protocol: "artnet",
  connections: [SIMULATOR, udp(ARTNET.port)],
  interface: table({ fps, sync: flag(true) }),
  strip: artNetStrip,
} as const satisfies Description<typeof artNetStrip>;
