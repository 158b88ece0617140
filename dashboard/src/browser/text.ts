import type { Power } from "../protocol";

export const capital = (text: string) => text.charAt(0).toUpperCase() + text.slice(1);

export const counted = (count: number, thing: string) => `${count} ${thing}${count === 1 ? "" : "s"}`;

/** Light that is on is never 0%. */
export const percentOf = (brightness: number) => (brightness > 0 ? Math.max(1, Math.round(brightness)) : 0);

export function powerText(power: Power): string {
  if ("watts" in power) return `${power.watts.toFixed(power.watts < 100 ? 1 : 0)} W`;
  const { milliamps } = power;
  return milliamps < 1000 ? `${milliamps} mA` : `${(milliamps / 1000).toFixed(1)} A`;
}

/** The parts that there are, as one line. */
export const joined = (...parts: readonly (string | false | undefined)[]) =>
  parts.filter(Boolean).join(" · ");
