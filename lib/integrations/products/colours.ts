/** The colours of those products that spread one over several fields. */
import { isBlank, isRecord, optional } from "../../core/values";
import { mapRgb, parseColour, type Rgb, WHITE } from "../../light/colour";
import { applyFormat, unpack } from "./formats";
import { type Fields, share, spokenColour, temperature, type Wish } from "./wish";

export const GOOGLE_COLOURS = [
  "spectrumRGB",
  "spectrumRgb",
  "spectrumHSV",
  "spectrumHsv",
  "temperature",
  "temperatureK",
];

/** Its commands and its states spell the same fields differently. */
export function googleColour(color: Fields): Wish | undefined {
  const { spectrumRGB, spectrumRgb = spectrumRGB, spectrumHSV, spectrumHsv = spectrumHSV } = color;
  if (!isBlank(spectrumRgb)) return { colour: unpack(spectrumRgb, "spectrumRgb") };
  if (isRecord(spectrumHsv)) return spokenColour(spectrumHsv);
  return temperature(color, "temperature") ?? temperature(color, "temperatureK");
}

/** `HSBColor` and `Color` are already dimmed, and `HSBColor` is black while only the white channels are lit. */
export function tasmotaColour(fields: Fields): Wish | undefined {
  const { HSBColor, Color, Dimmer } = fields;
  const hsb = typeof HSBColor === "string" ? HSBColor.split(",", 4) : undefined;
  if (!hsb && "CT" in fields) return temperature(fields, "CT");
  if (!hsb) {
    const colour = optional(Color, (value) =>
      parseColour(applyFormat(value, isRgbw(value) ? "rgbw" : "auto", 1)),
    );
    return colour && { colour: isBlank(Dimmer) ? colour : undimmed(colour) };
  }

  const [h, s, v] = hsb;
  const full = parseColour({ h, s, v: 100 });
  const [value, white] = [share({ HSBColor: v }, "HSBColor", 100) ?? 1, share(fields, "White", 100) ?? 0];
  if (white === 0) return { colour: full, level: share(fields, "Dimmer", 100) ?? value };
  if (value === 0) return temperature(fields, "CT") ?? { colour: WHITE };
  return { colour: undimmed(mapRgb(full, (channel) => channel * value + 255 * white)) };
}

const isRgbw = (value: unknown) => typeof value === "string" && /^#?[\da-f]{8}$/i.test(value);

/** For a product that reports its colour already dimmed, beside the level. */
function undimmed(colour: Rgb): Rgb {
  const peak = Math.max(1, ...colour);
  return mapRgb(colour, (value) => Math.round((255 * value) / peak));
}
