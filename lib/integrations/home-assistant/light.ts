import type { Lane } from "../../engine/lane";
import type { Outcome } from "../../engine/receipts";
import { WHITE } from "../../light/colour";
import { gainOf } from "../../light/dimming";
import { relight } from "../../light/relight";
import type { Pixels } from "../../light/target";
import type { Store } from "../../store/store";
import { type Command, FULL_BRIGHTNESS } from "./command";
import { Temperatures } from "./temperatures";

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

/** Pixels of a strip as Home Assistant sees a light: one switch, one brightness, one colour. */
export class HomeAssistantLight {
  private readonly temperatures: Temperatures;

  constructor(
    private readonly lane: Lane,
    store?: Store,
  ) {
    this.temperatures = new Temperatures(lane.light.look, store);
  }

  obey(command: Command, pixels: Pixels, defaultFadeMs: number): Promise<Outcome> {
    const { on, level, kelvin, fadeMs = defaultFadeMs } = command;
    const { look } = this.lane.light;
    const nowMs = this.lane.engine.clock.now();
    const colour = command.colour ?? (on && pixels.every((pixel) => look.isBlack(pixel)) ? WHITE : undefined);
    const rgb = colour && Uint8Array.from(colour);
    const setting =
      level === undefined ? undefined : ({ levels: [level, level, level], curve: "linear" } as const);

    for (const pixel of pixels) {
      const dimmer = on === undefined ? undefined : { ...(setting ?? look.dimmers[pixel]), on };
      relight(this.lane.light, pixel, { rgb, dimmer }, nowMs, fadeMs);
    }
    if (colour) this.temperatures.set(pixels, kelvin);
    return this.lane.changed(
      { colour: colour && pixels, dimmer: on === undefined ? undefined : pixels },
      fadeMs,
    );
  }

  /** Black counts as off, as "ON" would light it. While off, the brightness is the one that "ON" returns to. */
  state(pixels: Pixels, unit: TemperatureUnit): HomeAssistantState {
    const { look } = this.lane.light;
    const coloured = pixels.filter((pixel) => !look.isBlack(pixel));
    if (coloured.length === 0) return { state: "OFF" };

    const lit = coloured.filter((pixel) => look.dimmers[pixel].on);
    const shown = lit.length > 0 ? lit : coloured;
    const gain = shown.reduce(
      (most, pixel) => Math.max(most, ...gainOf({ ...look.dimmers[pixel], on: true })),
      0,
    );
    const light = {
      state: lit.length > 0 ? "ON" : "OFF",
      // Home Assistant ignores a brightness of 0.
      brightness: Math.max(1, Math.round(gain * FULL_BRIGHTNESS)),
    } as const;

    const kelvin = this.temperatures.of(shown[0]);
    if (kelvin) {
      const value = Math.round(unit === "kelvin" ? kelvin : 1e6 / kelvin);
      return { ...light, color_mode: "color_temp", color_temp: value };
    }
    const [r, g, b] = look.colourOf(shown[0]);
    return { ...light, color_mode: "rgb", color: { r, g, b } };
  }
}
