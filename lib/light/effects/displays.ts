/** The effects that show a sensor's readings. */
import { type Brush, clamp } from "./brush";
import type { Display, Measure } from "./effect";
import type { EffectSettings } from "./options";
import { PALETTES } from "./palettes";

/** Keeps an empty gauge from looking like one that is switched off. */
const PILOT_LIGHT = 0.1;

export function levelOf(value: number, { min, max }: EffectSettings): number {
  return clamp((value - min) / (max - min));
}

function gauge(brush: Brush, { level }: Measure): void {
  const { count, colourCount } = brush;
  for (let pixel = brush.first; pixel < brush.end; pixel++) {
    const place = count > 1 ? pixel / (count - 1) : level;
    const filled = clamp(level * count - pixel, pixel === 0 ? PILOT_LIGHT : 0);
    brush.paint(pixel, place * (colourCount - 1), filled);
  }
}

function needle(brush: Brush, { level, settings }: Measure): void {
  const { count, colourCount } = brush;
  const size = Math.min(count, settings.size ?? Math.ceil(count / 40));
  const start = level * (count - size);
  for (let pixel = brush.first; pixel < brush.end; pixel++) {
    const overlap = Math.min(pixel + 1, start + size) - Math.max(pixel, start);
    brush.paint(pixel, level * (colourCount - 1), clamp(overlap));
  }
}

function heat(brush: Brush, { level }: Measure): void {
  brush.shade(brush.first, level);
  brush.spread();
}

function history(brush: Brush, { level, past, settings }: Measure): void {
  for (let pixel = brush.first; pixel < brush.end; pixel++) {
    const value = past[pixel - 1];
    if (pixel === 0) brush.shade(pixel, level);
    else if (Number.isNaN(value)) brush.paint(pixel, 0, 0);
    else brush.shade(pixel, levelOf(value, settings));
  }
}

function bands(brush: Brush, { band, settings }: Measure): void {
  brush.fill(band < 0 ? settings.background : (settings.bands?.[band].color ?? settings.colours[band]));
}

const SENSOR = ["min", "max", "smoothing", "hysteresis", "staleAfter", "staleColor", "background"] as const;

export const DISPLAYS = {
  gauge: {
    sensor: true,
    draw: gauge,
    options: [...SENSOR, "direction"],
    defaults: { colours: PALETTES.traffic },
    aliases: ["bar", "bar-gauge", "meter"],
  },
  needle: {
    sensor: true,
    draw: needle,
    options: [...SENSOR, "direction", "size"],
    defaults: { colours: PALETTES.traffic },
  },
  heat: {
    sensor: true,
    draw: heat,
    options: SENSOR,
    defaults: { colours: PALETTES.thermal },
    aliases: ["heat-color", "heat-colour", "heat-map"],
  },
  history: {
    sensor: true,
    draw: history,
    options: [...SENSOR, "direction", "interval"],
    defaults: { colours: PALETTES.thermal },
    aliases: ["scrolling-history"],
  },
  bands: {
    sensor: true,
    draw: bands,
    options: [...SENSOR, "bands"],
    defaults: { colours: PALETTES.traffic },
    aliases: ["threshold", "thresholds", "threshold-bands"],
  },
} satisfies Record<string, Display>;
