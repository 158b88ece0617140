/** The reads of an ISELED chain. docs/reference/nodes/read-status.md describes what each returns. */
import { LedbusError, within } from "../../../core/errors";
import { optional } from "../../../core/values";
import { DeviceFault, faultsOf } from "../../../device/faults";
import { type Fault, type Reading, type ReadOptions, type Reads, withLink } from "../../../device/reading";
import type { Pixels } from "../../../light/target";
import type { IseledStrip } from "../strip";
import {
  describeStatus,
  parametersProbe,
  type Probe,
  pwmProbe,
  sensorsProbe,
  statusProbe,
  temperatureProbe,
  voltagesProbe,
} from "./probes";
import { report } from "./report";
import { survey } from "./survey";

export function readsOf(strip: IseledStrip, select: (target: unknown) => Pixels): Reads {
  const voltages = (options: ReadOptions) => {
    const sensorPixels = within("sensorPixels", () => optional(options.sensorPixels, select));
    return voltagesProbe(strip, options, sensorPixels ?? []);
  };
  const { deviceType, converters } = strip.settings;
  return {
    health: (options) =>
      withLink(strip.port.link, health(strip, temperatureProbe(strip, options), voltages(options))),
    status: () => read(strip, statusProbe(strip)),
    ping: () => ping(strip),
    temperature: (options) => read(strip, temperatureProbe(strip, options)),
    pwm: () => read(strip, pwmProbe(strip)),
    parameters: () => read(strip, parametersProbe(strip)),
    voltages: (options) => read(strip, voltages(options)),
    // A converter is an INLC10AQ, whatever follows it.
    ...((deviceType === "INLC10AQ" || converters > 0) && { sensors: () => sensors(strip) }),
  };
}

async function read(
  strip: IseledStrip,
  probe: Probe,
  finish = (reading: Reading) => reading,
): Promise<Reading> {
  try {
    await survey(strip, probe.steps);
  } catch (error) {
    const { fault } = strip.port;
    if (error !== fault || fault?.code !== "CHAIN_BROKEN") throw error;
    return { ok: false, faults: faultsOf(strip.port), pixels: [] };
  }
  return finish(report(strip, [probe]));
}

/** Only the last device answers, which proves the way to all the others. */
function ping(strip: IseledStrip): Promise<Reading> {
  const { chain } = strip;
  let last = {};
  const step = async () => {
    const { address, status } = await chain.ping();
    last = { address, ...describeStatus(status) };
  };
  return read(strip, { steps: [step], values: () => ({}) }, (reading) => ({ ...reading, last }));
}

function sensors(strip: IseledStrip): Promise<Reading> {
  const { chain, settings } = strip;
  const probe = sensorsProbe(strip);
  return read(strip, probe, (reading) => ({
    ...reading,
    pixels: settings.deviceType === "INLC10AQ" ? reading.pixels : [],
    converters: Array.from({ length: Math.min(settings.converters, chain.found) }, (_, device) => ({
      address: chain.init.firstAddress + device,
      ...probe.values(device),
    })),
  }));
}

async function health(strip: IseledStrip, temperature: Probe, voltages: Probe): Promise<Reading> {
  // The voltages end with a status read, which serves both.
  const status = statusProbe(strip);
  try {
    await survey(strip, [...temperature.steps, ...voltages.steps]);
  } catch (error) {
    const faults = explain(strip, error);
    return { ...report(strip, [status], faults), pixels: [] };
  }
  return report(strip, [voltages, temperature, status], strip.calibrator.faults);
}

/** Why the chain could not be read, beyond what the strip already knows. Rethrows what is no fault of the hardware. */
function explain({ chain, port }: IseledStrip, error: unknown): Fault[] {
  if (!(error instanceof LedbusError)) throw error;
  if (error === port.fault) return [];
  if (error instanceof DeviceFault) return [error.fault];
  switch (error.code) {
    case "CRC":
    case "TIMEOUT":
    case "CHAIN_BROKEN":
      return [{ kind: "link", text: error.message }];
    case "UNSUPPORTED":
      return [{ kind: chain.isReadable ? "hardware" : "unreadable", text: error.message }];
    case "HARDWARE":
      return [{ kind: "hardware", text: error.message }];
    default:
      throw error;
  }
}
