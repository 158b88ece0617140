import { refuse } from "../core/values";

/**
 * Reads a wiring order such as "grb": one letter for each output in turn, and "-" for a spare one.
 * Returns the outputs of red, green and blue.
 */
export function parseOrder(value: unknown, outputs: number): readonly number[] {
  const letters = typeof value === "string" ? value.trim().toLowerCase().padEnd(outputs, "-") : "";
  if (letters.length !== outputs || [...letters].sort().join("") !== "bgr".padStart(outputs, "-")) {
    const spare = outputs > 3 ? ', with "-" for the spare output, as in "-rgb"' : "";
    throw refuse("order", `r, g and b in the order of the outputs, such as "grb"${spare}`, value);
  }
  return [..."rgb"].map((letter) => letters.indexOf(letter));
}
