import type { Run } from "../../admin/answers";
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

/** A strip's LEDs in rows. The canvas has one pixel for each, and CSS enlarges them and makes them round. */
export class Picture {
  private readonly canvas = document.createElement("canvas");
  private readonly area = $("<div>").append(this.canvas);
  readonly element = $('<div class="ledbus-picture">').append(this.area);
  private bytes = new Uint8Array();
  private highlighted?: readonly Run[];
  private drawn = "";

  constructor() {
    this.canvas.setAttribute("role", "img");
    this.canvas.addEventListener("mousemove", (event) => (this.canvas.title = this.describe(event)));
  }

  private get count(): number {
    return this.bytes.length / 3;
  }

  /** `highlighted` pixels stand out from the rest. */
  show(base64: string, highlighted: readonly Run[] | undefined): void {
    const width = this.area[0].clientWidth;
    const wanted = `${width} ${highlighted?.join(" ")} ${base64}`;
    if (this.drawn === wanted) return;
    this.drawn = wanted;
    const text = atob(base64);
    this.bytes = new Uint8Array(text.length).map((_, i) => text.charCodeAt(i));
    this.highlighted = highlighted;
    this.canvas.style.display = this.count > 0 ? "" : "none";
    if (this.count > 0) this.draw(width);
  }

  /** The colour of a zone's brightest pixel. */
  colourOf(runs: readonly Run[]): string {
    const { bytes } = this;
    const sum = (pixel: number) => bytes[3 * pixel] + bytes[3 * pixel + 1] + bytes[3 * pixel + 2] || 0;
    let best = runs[0][0];
    for (const [first, last] of runs) {
      for (let pixel = first; pixel <= last; pixel++) if (sum(pixel) > sum(best)) best = pixel;
    }
    return sum(best) > 0 ? toCss(bytes.subarray(3 * best, 3 * best + 3)) : "";
  }

  private draw(width: number): void {
    const { canvas, bytes, count, highlighted } = this;
    const size = cellSize(count);
    const columns = Math.min(count, Math.max(1, Math.floor(width / size)));
    const rows = Math.ceil(count / columns);
    if (canvas.width !== columns || canvas.height !== rows) {
      Object.assign(canvas, { width: columns, height: rows });
      $(canvas).css({ width: columns * size, height: rows * size, "--ledbus-cell": `${size}px` });
    }

    const image = new ImageData(columns, rows);
    const { data } = image;
    for (let pixel = 0; pixel < count; pixel++) {
      const peak = Math.max(bytes[3 * pixel], bytes[3 * pixel + 1], bytes[3 * pixel + 2]);
      const seen = AS_SEEN[peak];
      const grey = UNLIT * (1 - seen / 255) ** 2;
      for (let c = 0; c < 3; c++) data[4 * pixel + c] = grey + (bytes[3 * pixel + c] * seen) / (peak || 1);
      data[4 * pixel + 3] = highlighted ? FADED_ALPHA : 255;
    }
    for (const [first, last] of highlighted ?? []) {
      for (let pixel = first; pixel <= last && pixel < count; pixel++) data[4 * pixel + 3] = 255;
    }
    canvas.getContext("2d")?.putImageData(image, 0, 0);
  }

  private describe({ offsetX, offsetY }: MouseEvent): string {
    const size = cellSize(this.count);
    const index = Math.floor(offsetY / size) * this.canvas.width + Math.floor(offsetX / size);
    if (index < 0 || index >= this.count) return "";
    return t("sidebar.pixel", { index, colour: toCss(this.bytes.subarray(3 * index, 3 * index + 3)) });
  }
}
