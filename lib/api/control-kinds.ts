/** The kinds of control: each one's logic, with the reader of its sensors' messages. */
import { Button, parseButton } from "../controls/button";
import type { ButtonOptions } from "../controls/button/settings";
import { ConstantLight, parseConstantLight } from "../controls/constant-light";
import type { ConstantLightOptions } from "../controls/constant-light/settings";
import type { Kind, Reader } from "../controls/logic";
import { Occupancy, parseOccupancy, type Sighting } from "../controls/occupancy";
import type { OccupancyOptions } from "../controls/occupancy/settings";
import { readButton, readLux, readSighting } from "../integrations/products/sensors";

export interface ControlOptions {
  occupancy: OccupancyOptions;
  button: ButtonOptions;
  "constant-light": ConstantLightOptions;
}

/** Lets the compiler check that a kind's reader, parser and logic fit each other. */
const kind = <Signal, Memory>(parts: Kind<Signal, Memory>): Kind<unknown, unknown> => parts;

export const CONTROL_KINDS: Record<keyof ControlOptions, Kind<unknown, unknown>> = {
  occupancy: kind({
    reader(settings): Reader<Sighting> {
      const usesLux = settings.has("luxThreshold");
      const luxTopic = settings.has("luxTopic") ? settings.read("luxTopic", String).trim() : undefined;
      return (payload, topic) =>
        topic === luxTopic ? { lux: readLux(payload) } : readSighting(payload, usesLux);
    },
    // A sensor that cleared while Node-RED was down would else count as occupied for hours.
    fromReplay: ({ occupied }) => (occupied === false ? { occupied } : undefined),
    parse: parseOccupancy,
    create: (room, settings, memory) => new Occupancy(room, settings, memory),
  }),
  "constant-light": kind({
    reader: () => readLux,
    parse: parseConstantLight,
    create: (room, settings, memory) => new ConstantLight(room, settings, memory),
  }),
  button: kind({
    reader: () => readButton,
    parse: parseButton,
    create: (room, settings, memory) => new Button(room, settings, memory),
  }),
};
