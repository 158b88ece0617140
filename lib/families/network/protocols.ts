/** All that differs between DDP, sACN and Art-Net on the way out. */
import type { Settings } from "../../core/settings";
import type { Description } from "../../device/description";
import { readTable } from "../../device/table";
import type { Rgb } from "../../light/colour";
import { ARTNET_FAMILY, DDP_FAMILY, SACN_FAMILY, type udp } from "./description";
import { ARTNET_DISCOVERY, DDP_DISCOVERY, type Discovery } from "./discovery";
import { layByOffset, layByUniverse, type Stretch } from "./layout";
import { artNetWriter } from "./packets/artnet-writer";
import { DDP_WRITER } from "./packets/ddp-writer";
import { sacnWriter } from "./packets/sacn-writer";
import type { Writer } from "./packets/writer";
import type { PixelFormat } from "./pixels";
import { SimulatedArtNetNode, SimulatedDdpDisplay, SimulatedSacnReceiver } from "./simulator";

export interface StripSettings extends PixelFormat {
  readonly count: number;
  readonly fullScaleMilliamps: Rgb;
  readonly stretches: readonly Stretch[];
}

export interface Protocol {
  readonly description: Description & { readonly connections: readonly [unknown, ReturnType<typeof udp>] };
  readonly hasUniverses: boolean;
  /** Missing where receivers answer nothing. */
  readonly discovery?: Discovery;
  readonly Simulator: typeof SimulatedDdpDisplay | typeof SimulatedSacnReceiver | typeof SimulatedArtNetNode;
  readInterface(settings: Settings): { fps: number; writerFor: (cid: Uint8Array) => Writer };
  readStrip(settings: Settings): StripSettings;
}

function laid<Values>(values: Values, lay: (values: Values) => Stretch[]) {
  return { ...values, stretches: lay(values) };
}

export const PROTOCOLS: readonly Protocol[] = [
  {
    description: DDP_FAMILY,
    hasUniverses: false,
    discovery: DDP_DISCOVERY,
    Simulator: SimulatedDdpDisplay,
    readInterface: (settings) => ({
      ...readTable(DDP_FAMILY.interface, settings),
      writerFor: () => DDP_WRITER,
    }),
    readStrip: (settings) => laid(readTable(DDP_FAMILY.strip, settings), layByOffset),
  },
  {
    description: SACN_FAMILY,
    hasUniverses: true,
    Simulator: SimulatedSacnReceiver,
    readInterface(settings) {
      const { fps, priority, sync, syncUniverse } = readTable(SACN_FAMILY.interface, settings);
      const name = settings.read("name", (value) => `ledbus ${String(value)}`, "ledbus");
      const syncAddress = sync ? syncUniverse : 0;
      return { fps, writerFor: (cid) => sacnWriter({ cid, name, priority, syncAddress }) };
    },
    readStrip: (settings) => laid(readTable(SACN_FAMILY.strip, settings), layByUniverse),
  },
  {
    description: ARTNET_FAMILY,
    hasUniverses: true,
    discovery: ARTNET_DISCOVERY,
    Simulator: SimulatedArtNetNode,
    readInterface(settings) {
      const { fps, sync } = readTable(ARTNET_FAMILY.interface, settings);
      return { fps, writerFor: () => artNetWriter({ sync }) };
    },
    readStrip: (settings) => laid(readTable(ARTNET_FAMILY.strip, settings), layByUniverse),
  },
];
