import { type LightView, type Run, sampledPixel } from "../../admin/answers";
import { toCss } from "../form/buttons";
import { t } from "../form/text";

/** An LED that is off is this grey, so that it can still be seen. */
const UNLIT = 44;
const FADED_ALPHA = 40;
/** An LED's light is linear in its value and a screen's is not, so dim pixels are lifted, keeping their hue. */
const AS_SEEN = Array.from({ length: 256 }, (_, value) => 255 * (value / 255) ** (1 / 2.2));

/** The side of one LED in CSS pixels. */
function cellSize(count: number): number {
  if (count <= 8) return 26;
  if (count <= 96) return 16;
  if (count <= 800) return 9;
  if (count <= 5000) return 5;
  return count <= 25_000 ? 2 : 1;
}

/**
 * A light's LEDs: one bar while its row is folded, and rows of dots while it is unfolded. The canvas has one pixel
 * for each sample, and CSS enlarges them and makes them round.
 */
export class Picture {
  private readonly canvas = document.createElement("canvas");
  private readonly area = $("<div>").append(this.canvas);
  readonly element = $('<div class="ledbus-picture">').append(this.area);
  private bytes = new Uint8Array();
  private count = 0;
  private drawn = "";

  constructor() {
    this.canvas.setAttribute("role", "img");
    this.canvas.addEventListener("mousemove", (event) => (this.canvas.title = this.describe(event)));
  }

  /** How many of the light's pixels it shows. */
  get samples(): number {
    return this.bytes.length / 3;
  }

  /** `highlighted` pixels stand out from the rest. */
  show(name: string, { picture, count, details }: LightView, highlighted: readonly Run[] | undefined): void {
    const width = details && this.area[0].clientWidth;
    const wanted = `${name} ${count} ${width} ${highlighted?.join(" ")} ${picture}`;
    if (this.drawn === wanted) return;
    this.drawn = wanted;
    const text = atob(picture);
    this.bytes = new Uint8Array(text.length).map((_, i) => text.charCodeAt(i));
    this.count = count;
    this.canvas.setAttribute("aria-label", name);
    this.canvas.hidden = count === 0;
    if (count === 0) return;
    this.resize(width);
    this.draw(highlighted);
  }

  /** The colour of a zone's brightest pixel. */
  colourOf(runs: readonly Run[]): string {
    const { bytes } = this;
    const sum = (sample: number) => bytes[3 * sample] + bytes[3 * sample + 1] + bytes[3 * sample + 2] || 0;
    let best = -1;
    for (const sample of this.samplesIn(runs)) if (sum(sample) > sum(best)) best = sample;
    return best < 0 ? "" : toCss(bytes.subarray(3 * best, 3 * best + 3));
  }

  private *samplesIn(runs: readonly Run[]): Iterable<number> {
    const { samples, count } = this;
    for (const [first, last] of runs) {
      const end = Math.min(samples, ((last + 1) * samples) / count);
      for (let sample = Math.ceil((first * samples) / count); sample < end; sample++) yield sample;
    }
  }

  /** Without a `width` to fill with dots, it is a bar. */
  private resize(width: number | undefined): void {
    const { canvas, samples } = this;
    const size = cellSize(samples);
    const columns = width === undefined ? samples : Math.min(samples, Math.max(1, Math.floor(width / size)));
    const rows = Math.ceil(samples / columns);
    if (canvas.width !== columns || canvas.height !== rows)
      Object.assign(canvas, { width: columns, height: rows });
    $(canvas).css({
      "--ledbus-columns": String(columns),
      "--ledbus-rows": String(rows),
      "--ledbus-cell": `${size}px`,
    });
  }

  private draw(highlighted: readonly Run[] | undefined): void {
    const { canvas, bytes, samples } = this;
    const image = new ImageData(canvas.width, canvas.height);
    const { data } = image;
    for (let i = 0; i < samples; i++) {
      const peak = Math.max(bytes[3 * i], bytes[3 * i + 1], bytes[3 * i + 2]);
      const seen = AS_SEEN[peak];
      const grey = UNLIT * (1 - seen / 255) ** 2;
      for (let c = 0; c < 3; c++) data[4 * i + c] = grey + (bytes[3 * i + c] * seen) / (peak || 1);
      data[4 * i + 3] = highlighted ? FADED_ALPHA : 255;
    }
    for (const sample of this.samplesIn(highlighted ?? [])) data[4 * sample + 3] = 255;
    canvas.getContext("2d")?.putImageData(image, 0, 0);
  }

  private describe({ offsetX, offsetY }: MouseEvent): string {
    const { canvas, bytes, samples, count } = this;
    const row = Math.floor((offsetY / canvas.clientHeight) * canvas.height);
    const sample = row * canvas.width + Math.floor((offsetX / canvas.clientWidth) * canvas.width);
    if (sample < 0 || sample >= samples) return "";
    const colour = toCss(bytes.subarray(3 * sample, 3 * sample + 3));
    return t("sidebar.pixel", { index: sampledPixel(sample, samples, count), colour });
  }
}
