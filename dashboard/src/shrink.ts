/** Splits `count` things into at most `most` runs of neighbours, each as its first and the one after its last. */
export function runsOf(count: number, most: number): [start: number, end: number][] {
  const runs = Math.min(count, most);
  const edge = (i: number) => Math.floor((i * count) / runs);
  return Array.from({ length: runs }, (_, i) => [edge(i), edge(i + 1)]);
}

/** A picture of at most `most` pixels. Each is the brightest of its run, so that one lit LED is never lost. */
export function shrink(picture: Uint8Array, most: number): Uint8Array {
  const runs = runsOf(picture.length / 3, most);
  const sum = (pixel: number) => picture[3 * pixel] + picture[3 * pixel + 1] + picture[3 * pixel + 2];
  const small = new Uint8Array(3 * runs.length);
  runs.forEach(([start, end], i) => {
    let best = start;
    for (let pixel = start + 1; pixel < end; pixel++) if (sum(pixel) > sum(best)) best = pixel;
    small.set(picture.subarray(3 * best, 3 * best + 3), 3 * i);
  });
  return small;
}
