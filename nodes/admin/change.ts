/** What the sidebar's switch, slider, colour and stop buttons do. */
import { type Lighting, parseColour } from "../../lib";
import { isRecord, parseBoolean, parseInteger, parseNumber, refuse } from "../../lib/core/values";
import { switchLight } from "../runtime/switch-light";

const PERCENT = { min: 0, max: 100 };
const LAYER_IDS = { min: 0, max: Number.MAX_SAFE_INTEGER };

/** `body` is a `Change`. Resolves when the light is sent. */
export async function change(lighting: Lighting, body: unknown): Promise<unknown> {
  const entries = isRecord(body) ? Object.entries(body) : [];
  const [name, value] = entries.length === 1 ? entries[0] : [];
  if (lighting.counting) await lighting.ready();
  switch (name) {
    case "on":
      return switchLight(lighting, parseBoolean(value, name) ? "on" : "off");
    case "level":
      return switchLight(lighting, parseNumber(value, name, PERCENT));
    case "color":
      return Promise.all([lighting.paint(parseColour(value)), lighting.dim("on")]);
    case "stop":
      return lighting.effects.stopLayer(parseInteger(value, name, LAYER_IDS));
    default:
      throw refuse("the change", "an object with one of on, level, color and stop", body);
  }
}
