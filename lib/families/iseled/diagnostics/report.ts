/** Turns what probes have measured into pixels and a fault list of bounded length. */
import { faultsOf } from "../../../device/faults";
import type { Fault, PixelReading, Reading } from "../../../device/reading";
import type { IseledStrip } from "../strip";
import type { Probe } from "./probes";

/** A fault of a whole supply or cable shows on thousands of devices at once. */
const MOST_FAULTS_OF_A_KIND = 10;

export function report(strip: IseledStrip, probes: readonly Probe[], others: readonly Fault[] = []): Reading {
  const { chain, port, settings } = strip;
  const devices = Math.min(chain.found, settings.converters + port.reach);
  const pixels: PixelReading[] = [];
  const found: Fault[] = [];
  for (let device = 0; device < devices; device++) {
    const index = device - settings.converters;
    const address = chain.init.firstAddress + device;
    const faults = probes.flatMap((probe) => probe.faults?.(device) ?? []);
    const [name, place] =
      index < 0
        ? [`the converter at address ${address}`, { address }]
        : [`pixel ${index}`, { index, address }];
    for (const fault of faults) found.push({ ...fault, text: `${name} ${fault.text}`, ...place });
    if (index < 0) continue;
    const pixel = { index, address, ok: faults.length === 0 };
    for (const probe of probes) Object.assign(pixel, probe.values(device));
    pixels.push(pixel);
  }
  const doubts = probes.flatMap((probe) => probe.doubts?.() ?? []);
  const faults = [...faultsOf(port), ...others, ...abridge(found), ...doubts];
  return { ok: faults.length === 0, faults, pixels };
}

function abridge(faults: readonly Fault[]): Fault[] {
  return [...new Set(faults.map(({ kind }) => kind))].flatMap((kind) => {
    const all = faults.filter((fault) => fault.kind === kind);
    const more = all.length - MOST_FAULTS_OF_A_KIND;
    if (more <= 0) return all;
    return [...all.slice(0, MOST_FAULTS_OF_A_KIND), { kind, text: `and ${more} more of kind ${kind}`, more }];
  });
}
