/** A light's LEDs in a row, with the glow that they cast. */
import { defineComponent, h, onBeforeUnmount, onMounted, ref, watchPostEffect } from "vue";
import { shrink } from "../shrink";

/** In CSS pixels. */
const SMALLEST_PITCH = 7;
const LARGEST_RADIUS = 6;
const UNLIT = "#2a3040";

/** An LED's light is linear in its value and a screen's is not, so dim pixels are lifted, keeping their hue. */
function asSeen(channels: Uint8Array): string {
  const peak = Math.max(...channels);
  const full = Array.from(channels, (value) => Math.round((255 * value) / (peak || 1)));
  return `rgba(${full.join()},${(peak / 255) ** (1 / 2.2)})`;
}

function draw(canvas: HTMLCanvasElement, base64: string): void {
  const { clientWidth: width, clientHeight: height } = canvas;
  const context = canvas.getContext("2d");
  if (!context || width === 0) return;
  canvas.width = width * devicePixelRatio;
  canvas.height = height * devicePixelRatio;
  context.scale(devicePixelRatio, devicePixelRatio);

  const margin = Math.min(8, height / 4);
  const all = Uint8Array.from(atob(base64), (letter) => letter.charCodeAt(0));
  const bytes = shrink(all, Math.max(1, Math.floor((width - 2 * margin) / SMALLEST_PITCH)));
  const colours = Array.from({ length: bytes.length / 3 }, (_, i) =>
    asSeen(bytes.subarray(3 * i, 3 * i + 3)),
  );
  const pitch = (width - 2 * margin) / colours.length;
  const centreOf = (i: number) => margin + (i + 0.5) * pitch;

  const glow = context.createLinearGradient(0, 0, width, 0);
  colours.forEach((colour, i) => glow.addColorStop(centreOf(i) / width, colour));
  const falloff = context.createLinearGradient(0, 0, 0, height);
  [0.04, 0.2, 0.55, 0.2, 0.04].forEach((alpha, i) => falloff.addColorStop(i / 4, `rgba(0,0,0,${alpha})`));
  context.fillStyle = glow;
  context.fillRect(0, 0, width, height);
  context.globalCompositeOperation = "destination-in";
  context.fillStyle = falloff;
  context.fillRect(0, 0, width, height);
  context.globalCompositeOperation = "source-over";

  const radius = Math.min(LARGEST_RADIUS, 0.36 * pitch, height / 4);
  colours.forEach((colour, i) => {
    context.beginPath();
    context.arc(centreOf(i), height / 2, radius, 0, 2 * Math.PI);
    for (context.fillStyle of [UNLIT, colour]) context.fill();
  });
}

/** `read` gives the picture, so that a new one redraws the canvas and nothing else. */
export const Picture = defineComponent(
  (props: { read: () => string | undefined; label: string }) => {
    const canvas = ref<HTMLCanvasElement>();
    const redraw = () => canvas.value && draw(canvas.value, props.read() ?? "");
    const sizes = new ResizeObserver(redraw);
    watchPostEffect(redraw);
    onMounted(() => canvas.value && sizes.observe(canvas.value));
    onBeforeUnmount(() => sizes.disconnect());
    return () => (
      <canvas ref={canvas} class="ledbus-leds" role="img" aria-label={props.label} title={props.label} />
    );
  },
  { props: ["read", "label"] },
);
