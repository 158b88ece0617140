/** A selection of pixels as Home Assistant sees a light: one switch, one brightness, one colour. */
import type { Outcome } from "../../engine/receipts";
import { WHITE } from "../../light/colour";
import { gainOf } from "../../light/dimming";
import { relight } from "../../light/relight";
import { changeEach } from "../../surface/outcome";
import type { StripSurface } from "../../surface/strip-surface";
import { firstPixel, highest, type Selection, somePixel } from "../../surface/surface";
import { type Command, FULL_BRIGHTNESS } from "./command";

export const TEMPERATURE_UNITS = ["kelvin", "mireds"] as const;
export type TemperatureUnit = (typeof TEMPERATURE_UNITS)[number];

/** A state message. A light with no colour has only `state`. */
export interface HomeAssistantState {
  readonly state: "ON" | "OFF";
  readonly brightness?: number;
  readonly color_mode?: "rgb" | "color_temp";
  readonly color?: { readonly r: number; readonly g: number; readonly b: number };
  readonly color_temp?: number;
}

const isColoured = ({ look }: StripSurface, pixel: number) => !look.isBlack(pixel);
const isLit = (strip: StripSurface, pixel: number) =>
  isColoured(strip, pixel) && strip.look.dimmers[pixel].on;

export function obey(
  command: Command,
  selection: Selection,
  nowMs: number,
  defaultFadeMs: number,
): Promise<Outcome> {
  const { on, level, kelvin, fadeMs = defaultFadeMs } = command;
  const colour = command.colour ?? (on && !somePixel(selection, isColoured) ? WHITE : undefined);
  const rgb = colour && Uint8Array.from(colour);
  const setting =
    level === undefined ? undefined : ({ levels: [level, level, level], curve: "linear" } as const);

  return changeEach(selection, ({ strip: { lane, look }, pixels }) => {
    for (const pixel of pixels) {
      const dimmer = on === undefined ? undefined : { ...(setting ?? look.dimmers[pixel]), on };
      relight(lane.light, pixel, { rgb, dimmer }, nowMs, fadeMs);
    }
    if (colour) lane.light.temperatures.set(pixels, kelvin);
    return lane.changed({ colour: colour && pixels, dimmer: on === undefined ? undefined : pixels }, fadeMs);
  });
}

/** Black counts as off, as "ON" would light it. While off, the brightness is the one that "ON" returns to. */
export function stateOf(selection: Selection, unit: TemperatureUnit): HomeAssistantState {
  const on = somePixel(selection, isLit);
  const counts = on ? isLit : isColoured;
  const sample = firstPixel(selection, counts);
  if (!sample) return { state: "OFF" };

  const gain = highest(selection, (strip, pixel) =>
    counts(strip, pixel) ? Math.max(...gainOf({ ...strip.look.dimmers[pixel], on: true })) : 0,
  );
  const light = {
    state: on ? "ON" : "OFF",
    // Home Assistant ignores a brightness of 0.
    brightness: Math.max(1, Math.round(gain * FULL_BRIGHTNESS)),
  } as const;

  const { look, temperatures } = sample.strip.lane.light;
  const kelvin = temperatures.of(sample.pixel);
  if (kelvin) {
    const value = Math.round(unit === "kelvin" ? kelvin : 1e6 / kelvin);
    return { ...light, color_mode: "color_temp", color_temp: value };
  }
  const [r, g, b] = look.colourOf(sample.pixel);
  return { ...light, color_mode: "rgb", color: { r, g, b } };
}
