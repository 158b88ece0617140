/** The deployed strips with every pixel, as `GET ledbus/strips` has answered since the first release. */
import { LedbusError, type LedInterface, type Strip } from "../../lib";
import type { Site } from "../runtime/site";
import type { InterfaceView, Overview, StripView } from "./answers";
import { MOST_FAULTS, zonesOf } from "./light-view";

export function overviewOf(site: Site): Overview {
  const interfaces = new Map<LedInterface, InterfaceView & { strips: StripView[] }>();
  const ids = new Map(site.interfaces.nodes.map(({ id, held }) => [held, id]));
  const broken = [];
  for (const { id, name = "", held } of site.strips.nodes) {
    if (held instanceof LedbusError) {
      broken.push({ id, name, error: held.message });
      continue;
    }
    const view = interfaces.get(held.parent) ?? viewInterface(ids.get(held.parent) ?? id, held.parent);
    view.strips.push(viewStrip(id, name, held));
    interfaces.set(held.parent, view);
  }
  const areas = site.areas.nodes.map(({ id, name = "", held }) =>
    held instanceof LedbusError
      ? { id, name, count: 0, error: held.message }
      : { id, name, count: held.count },
  );
  return { nowMs: performance.now(), interfaces: [...interfaces.values()], broken, areas };
}

function viewInterface(id: string, { name, simulated, status, busyMs }: LedInterface) {
  const { state, error, queued } = status;
  return { id, name, simulated, state, error: error?.message, queued, busyMs, strips: [] as StripView[] };
}

function viewStrip(id: string, name: string, strip: Strip): StripView {
  const { milliamps, limited, faults } = strip;
  return {
    id,
    name,
    picture: Buffer.from(strip.picture()).toString("base64"),
    milliamps,
    limited,
    zones: zonesOf(strip),
    faults: faults.slice(0, MOST_FAULTS).map((fault) => fault.text),
    faultCount: faults.length,
  };
}
