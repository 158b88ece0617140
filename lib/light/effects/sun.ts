import type * as SunCalc from "suncalc" with { "resolution-mode": "import" };

// eslint-disable-next-line @typescript-eslint/no-require-imports -- It has a CommonJS build, but types only for its module.
const { getPosition, getTimes } = require("suncalc") as typeof SunCalc;

/** The apparent altitude of the sun's centre when its upper edge is on the horizon. */
const SUNRISE_DEGREES = -0.27;

/**
 * 0 while the sun is down, and 1 at its highest of the day. It goes by the sun's altitude,
 * because a polar day or night has no times of sunrise and sunset.
 */
export function sunHeight(date: Date, latitude: number, longitude: number): number {
  const heightAt = (when: Date) => getPosition(when, latitude, longitude).altitude - SUNRISE_DEGREES;
  const height = heightAt(date);
  if (!(height > 0)) return 0;
  return height / Math.max(height, heightAt(getTimes(date, latitude, longitude).solarNoon));
}
