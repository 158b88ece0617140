import type { Canvas } from "../light/canvas";
import type { Driver } from "./driver";
import { NONE } from "./gap";

/**
 * Near the power limit, the canvas lets faint pixels round to black. This gives them their one step after all,
 * for as many as the rest of the frame leaves current for.
 */
export function lightFaintPixels(
  canvas: Canvas,
  driver: Driver,
  words: { [pixel: number]: number },
  count: number,
  limitMilliamps: number,
): void {
  const { fullMilliamps, idleMilliamps } = driver.load;
  const milliampsOf = (word: number) => {
    if (word === NONE) return 0;
    const [red, green, blue] = driver.decode(word);
    return (red * fullMilliamps[0] + green * fullMilliamps[1] + blue * fullMilliamps[2]) / 255;
  };
  let spare = limitMilliamps - idleMilliamps;
  for (let pixel = 0; pixel < count; pixel++) spare -= milliampsOf(words[pixel]);

  canvas.hasHeadroom = true;
  for (const pixel of canvas.faint) {
    const word = driver.encode(canvas, pixel);
    const more = milliampsOf(word) - milliampsOf(words[pixel]);
    if (more > spare) continue;
    words[pixel] = word;
    spare -= more;
  }
  canvas.hasHeadroom = false;
}
