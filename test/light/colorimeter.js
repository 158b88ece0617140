// Colour arithmetic for tests, which shares nothing with lib/: it goes from outputs to light, and never back.

/** Tristimulus values add. `leds` is each LED's `[x, y, Y]` at an output of 1. Returns CIE 1976 u'v'. */
function measure(leds, outputs) {
  let [X, Y, Z] = [0, 0, 0];
  leds.forEach(([x, y, full], c) => {
    const luminance = full * outputs[c];
    X += (luminance * x) / y;
    Y += luminance;
    Z += (luminance * (1 - x - y)) / y;
  });
  return [(4 * X) / (X + 15 * Y + 3 * Z), (9 * Y) / (X + 15 * Y + 3 * Z)];
}

const fromXy = (x, y) => measure([[x, y, 1]], [1]);

/** By the cubic splines of Kim et al. (2002), from 1667 K. The product uses another fit. */
function blackBody(kelvin) {
  const cubic = (t, [a, b, c, d]) => ((a * t + b) * t + c) * t + d;
  const x = cubic(
    1000 / kelvin,
    kelvin <= 4000
      ? [-0.2661239, -0.2343589, 0.8776956, 0.17991]
      : [-3.0258469, 2.1070379, 0.2226347, 0.24039],
  );
  if (kelvin <= 2222) return fromXy(x, cubic(x, [-1.1063814, -1.3481102, 2.18555832, -0.20219683]));
  if (kelvin <= 4000) return fromXy(x, cubic(x, [-0.9549476, -1.37418593, 2.09137015, -0.16748867]));
  return fromXy(x, cubic(x, [3.081758, -5.8733867, 3.75112997, -0.37001483]));
}

const distance = ([u1, v1], [u2, v2]) => Math.hypot(u1 - u2, v1 - v2);

/** The nearest black body, and how far off it the light is. */
function nearestWhite(uv) {
  const all = Array.from({ length: 601 }, (_, i) => 2000 + 10 * i).map((kelvin) => ({
    kelvin,
    off: distance(uv, blackBody(kelvin)),
  }));
  return all.reduce((a, b) => (b.off < a.off ? b : a));
}

module.exports = { blackBody, distance, fromXy, measure, nearestWhite };
