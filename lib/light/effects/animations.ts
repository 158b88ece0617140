/** The effects that are a function of time alone. */
import { type Brush, clamp, fraction } from "./brush";
import type { Animation, Moment } from "./effect";
import { hash, noise } from "./noise";
import { PALETTES } from "./palettes";

const STILL = Infinity;

function solid(brush: Brush): number {
  brush.paint(brush.first, 0);
  brush.spread();
  return STILL;
}

function blink(brush: Brush, { seconds }: Moment): number {
  const half = Math.floor(2 * seconds);
  brush.paint(brush.first, Math.floor(seconds), half % 2 === 0 ? 1 : 0);
  brush.spread();
  return (half + 1) / 2;
}

function breathe(brush: Brush, { seconds }: Moment): number {
  const breaths = seconds / 4;
  // Cubed, as the eye is keener in the dark. The floor keeps the light from seeming to switch off.
  brush.paint(brush.first, Math.floor(breaths), 0.02 + 0.98 * Math.sin(Math.PI * fraction(breaths)) ** 3);
  brush.spread();
  return seconds;
}

/** Moves in whole pixels, so that each step changes only the ends of each block. */
function chase(brush: Brush, { seconds, settings }: Moment): number {
  const size = settings.size ?? clamp(Math.round(brush.count / 24), 1, 12);
  const stepsPerSecond = 4 * size;
  const step = Math.floor(seconds * stepsPerSecond);
  const pitch = 3 * size;
  const lap = pitch * brush.colourCount;
  const start = lap - (step % lap);
  for (let pixel = brush.first; pixel < brush.end; pixel++) {
    const place = (start + pixel) % lap;
    brush.paint(pixel, Math.floor(place / pitch), place % pitch < size ? 1 : 0);
  }
  return (step + 1) / stepsPerSecond;
}

/** A crossing takes longer on a long strip, where one pace for all would be a blur. */
function crossingSeconds(count: number): number {
  return Math.max(2, Math.sqrt(count) / 5);
}

function comet(brush: Brush, { seconds, settings }: Moment): number {
  const tail = settings.size ?? Math.max(3, brush.count / 4);
  const flights = seconds / crossingSeconds(brush.count);
  const head = fraction(flights) * (brush.count + tail);
  const colour = Math.floor(flights) % brush.colourCount;
  for (let pixel = brush.first; pixel < brush.end; pixel++) {
    const behind = head - pixel;
    brush.paint(pixel, colour, behind < 1 ? clamp(behind) : clamp(1 - (behind - 1) / tail) ** 2);
  }
  return seconds;
}

/** Each colour wipes over the one before. A lone colour takes turns with the background. */
function wipe(brush: Brush, { seconds }: Moment): number {
  const passes = seconds / crossingSeconds(brush.count);
  const pass = Math.floor(passes);
  // The last fifth of a pass rests on the full colour.
  const edge = 1.25 * (passes - pass) * brush.count;
  for (let pixel = brush.first; pixel < brush.end; pixel++) {
    const wiped = clamp(edge - pixel);
    if (pass === 0) brush.paint(pixel, 0, wiped);
    else if (brush.colourCount === 1) brush.paint(pixel, 0, pass % 2 === 0 ? wiped : 1 - wiped);
    else brush.paint(pixel, pass - 1 + wiped);
  }
  return seconds;
}

function rainbow(brush: Brush, { seconds, settings }: Moment): number {
  const turnsPerPixel = 1 / (settings.size ?? brush.count);
  const start = 1 - fraction(seconds / 6);
  for (let pixel = brush.first; pixel < brush.end; pixel++) {
    const turn = fraction(start + pixel * turnsPerPixel);
    if (brush.colourCount > 1) brush.paint(pixel, turn * brush.colourCount);
    else brush.paint(pixel, 0, Math.abs(1 - 2 * turn));
  }
  return seconds;
}

/** Runs there and back through the palette, so that it has no seam when it moves or repeats. */
function gradient(brush: Brush, { seconds, settings }: Moment): number {
  const length = Math.max(1, (settings.size ?? brush.count) - 1);
  for (let pixel = brush.first; pixel < brush.end; pixel++) {
    const left = Math.abs(1 - 2 * fraction((pixel / length - seconds / 5) / 2));
    brush.shade(pixel, brush.colourCount > 1 ? 1 - left : left);
  }
  return seconds;
}

function twinkle(brush: Brush, { seconds }: Moment): number {
  // A few lamps must twinkle more often than many, or they would mostly be dark.
  const chance = clamp(2 / brush.count, 0.35);
  for (let pixel = brush.first; pixel < brush.end; pixel++) {
    const lives = seconds * (0.5 + 0.4 * hash(pixel, -1)) + hash(pixel, -2);
    const luck = hash(pixel, Math.floor(lives)) / chance;
    const glow = 1 - Math.abs(1 - 2 * fraction(lives));
    brush.paint(pixel, Math.floor(luck * brush.colourCount), luck < 1 ? glow * glow : 0);
  }
  return seconds;
}

/** Slow, broad flames that drift along the strip, with a fast, fine flicker on top. */
function fire(brush: Brush, { seconds, settings }: Moment): number {
  const size = settings.size ?? clamp(brush.count / 8, 2, 16);
  for (let pixel = brush.first; pixel < brush.end; pixel++) {
    const flame = noise(pixel / size - 1.5 * seconds, 1.3 * seconds);
    const flicker = noise((2.7 * pixel) / size - 4 * seconds, -7 * seconds);
    brush.shade(pixel, clamp(0.85 * flame + 0.4 * flicker - 0.15, 0.08));
  }
  return seconds;
}

/** The palette's first colour by night, and its last half way between sunrise and sunset. */
function daylight(brush: Brush, { seconds, hour, sun, settings }: Moment): number {
  const { sunriseHour, sunsetHour, latitude, longitude } = settings;
  if (latitude !== undefined && longitude !== undefined) {
    brush.shade(brush.first, sun(latitude, longitude));
  } else {
    const day = fraction((hour() - sunriseHour) / 24) / fraction((sunsetHour - sunriseHour) / 24);
    brush.shade(brush.first, day < 1 ? Math.sin(Math.PI * day) : 0);
  }
  brush.spread();
  // By night too: a computer without a battery clock learns the time only after it has started.
  return seconds + 60;
}

const MOVING = ["speed", "direction", "size", "background"] as const;

export const ANIMATIONS = {
  solid: { draw: solid, options: [] },
  blink: { draw: blink, options: ["speed", "background"], aliases: ["flash"] },
  breathe: { draw: breathe, options: ["speed", "background"], aliases: ["breath", "pulse"] },
  chase: { draw: chase, options: MOVING },
  comet: { draw: comet, options: MOVING },
  wipe: { draw: wipe, options: ["speed", "direction", "background"] },
  rainbow: { draw: rainbow, options: MOVING, defaults: { colours: PALETTES.rainbow } },
  gradient: { draw: gradient, options: MOVING, defaults: { colours: PALETTES.sunset, speed: 0 } },
  twinkle: { draw: twinkle, options: ["speed", "background"], aliases: ["sparkle"] },
  fire: { draw: fire, options: MOVING, defaults: { colours: PALETTES.fire } },
  daylight: {
    draw: daylight,
    options: ["sunrise", "sunset", "latitude", "longitude", "baseLight"],
    defaults: { colours: PALETTES.daylight },
    aliases: ["circadian"],
  },
} satisfies Record<string, Animation>;

/** Pixel 0 changes between red and green, and the rest flash a white dim enough for a weak supply. */
export const IDENTIFY: Animation = {
  options: [],
  defaults: {
    colours: [
      [255, 0, 0],
      [0, 255, 0],
      [96, 96, 96],
    ],
    ignoreDimmer: true,
    durationMs: 3000,
  },
  draw(brush, { seconds }) {
    const half = Math.floor(2 * seconds);
    for (let pixel = brush.first; pixel < brush.end; pixel++) {
      if (pixel === 0) brush.paint(pixel, half % 2);
      else brush.paint(pixel, 2, 1 - (half % 2));
    }
    return (half + 1) / 2;
  },
};
