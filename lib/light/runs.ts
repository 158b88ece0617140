/** Lists of pixels as files hold them: "0-59,70". */
import { refuse } from "../core/values";
import { type Pixels, span } from "./target";

const RUN = /^(\d{1,6})(?:-(\d{1,6}))?$/;

export function toRuns(pixels: Pixels): string {
  const runs: [first: number, last: number][] = [];
  for (const pixel of pixels) {
    const run = runs.at(-1);
    if (run?.[1] === pixel - 1) run[1] = pixel;
    else runs.push([pixel, pixel]);
  }
  return runs.map(([first, last]) => (first === last ? first : `${first}-${last}`)).join();
}

export function parseRuns(text: unknown): Pixels {
  return (typeof text === "string" ? text : "").split(",").flatMap((run) => {
    const [, first, last = first] = RUN.exec(run) ?? [];
    if (first === undefined) throw refuse("pixels", 'runs such as "0-59,70"', text);
    return span(Number(first), Number(last));
  });
}
