import type { ChangeOptions, Lighting } from "../../lib";

export const BLACK = "#000000";
const WARM_WHITE = "3000K";

/**
 * What a switch or a slider on a screen does. A strip without `onColor` stays black when it is only dimmed up, which
 * would look like a broken switch, so it comes on warm white.
 */
export function switchLight(
  lighting: Lighting,
  level: number | "on" | "off",
  options?: Pick<ChangeOptions, "fade">,
): Promise<unknown> {
  if (level === 0 || level === "off") return lighting.dim("off", options);
  const dimmed = lighting.dim(level, options);
  return Promise.all([dimmed, lighting.state().color === BLACK && lighting.paint(WARM_WHITE, options)]);
}
