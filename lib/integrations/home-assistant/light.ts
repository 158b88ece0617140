/** A selection of pixels as Home Assistant sees a light: one switch, one brightness, one colour. */
import type { Outcome } from "../../engine/receipts";
import { chromaticityOf } from "../../light/chromaticity";
import { WHITE } from "../../light/colour";
import { gainOf, switched } from "../../light/dimming";
import { relight } from "../../light/relight";
import { giveOnColour } from "../../surface/dimmer";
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
  const isDark = on && !command.colour && !somePixel(selection, isColoured);
  // As with `dim`, a brightness must not fill in the black pixels of a picture.
  const needsColour = isDark || (on && !command.colour && level === undefined);
  const setting =
    level === undefined ? undefined : ({ on: true, levels: [level, level, level], curve: "linear" } as const);

  return changeEach(selection, ({ strip, pixels }) => {
    const { lane, look } = strip;
    const colour = command.colour ?? (isDark && !look.onColour ? WHITE : undefined);
    const rgb = colour && Uint8Array.from(colour);
    const tint = colour && chromaticityOf(colour);
    const given = needsColour && look.onColour ? pixels.filter((pixel) => look.isBlack(pixel)) : [];
    giveOnColour({ strip, pixels: given }, nowMs, fadeMs);

    const keepsFades = on && !setting;
    const dimmed = on === undefined ? [] : keepsFades ? look.exceptFadingOn(pixels, nowMs) : pixels;
    for (const pixel of pixels) {
      const isLeft = on === undefined || (keepsFades && look.isFadingOn(pixel, nowMs));
      const dimmer = isLeft ? undefined : switched(setting ?? look.dimmers[pixel], on);
      relight(lane.light, pixel, { rgb, tint, dimmer }, nowMs, fadeMs);
    }
    if (colour) lane.light.temperatures.set(pixels, kelvin);
    return lane.changedIfAny({ colour: colour ? pixels : given, dimmer: dimmed }, pixels, fadeMs);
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

  const { look, temperatures, baseLayers } = sample.strip.lane.light;
  const kelvin = temperatures.of(sample.pixel) ?? baseLayers.kelvinOf(sample.pixel);
  if (kelvin) {
    const value = Math.round(unit === "kelvin" ? kelvin : 1e6 / kelvin);
    return { ...light, color_mode: "color_temp", color_temp: value };
  }
  const [r, g, b] = look.colourOf(sample.pixel);
  return { ...light, color_mode: "rgb", color: { r, g, b } };
}
