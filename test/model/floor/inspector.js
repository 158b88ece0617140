// Holds the devices against the model.
const { STRIPS, ledsOf } = require("./plan");

/** A PWM bus that has been opened waits until its lamps can have powered up. */
const SET_UP_MS = 1000;
/** In this time sound hardware shows what it was sent. */
const LAG_MS = 300;
const SAMPLE_MS = 100;

class Inspector {
  #floor;
  #setUpAtMs = 0;

  /** Takes the floor's `clock`, `plan`, `model` and `devices`. */
  constructor(floor) {
    this.#floor = floor;
  }

  /** Call when links may have been opened. */
  allowForSetUp() {
    this.#setUpAtMs = this.#floor.clock.now() + SET_UP_MS;
  }

  /** Sound hardware must show what the model had at some time within the lag. */
  async look() {
    const { clock, plan, model, devices } = this.#floor;
    await clock.advance(Math.max(this.#setUpAtMs - clock.now(), LAG_MS - SAMPLE_MS));
    const leds = Object.keys(STRIPS).flatMap((strip) => (plan.has(strip) ? ledsOf(strip) : []));
    const { stacks } = model;
    const wanted = new Map(leds.filter((led) => model.isPredictable(led)).map((led) => [led, []]));
    const endMs = clock.now() + LAG_MS;
    for (;;) {
      for (const [led, colours] of wanted) {
        // The base light comes last. What lies beneath a layer shows only if that ends meanwhile.
        const stack = [...stacks.get(led), undefined];
        const lowest = stack.findIndex((layer) => !layer || layer.endMs > endMs);
        colours.push(...stack.slice(0, lowest + 1).map((layer) => model.lightOf(led, layer)));
      }
      if (clock.now() >= endMs) return devices.check(wanted);
      await clock.advance(SAMPLE_MS);
    }
  }

  /** Guards each LED that an endless kept layer covered `before` and still does. It may show that, or a layer above. */
  guard(before) {
    const { model, clock, devices } = this.#floor;
    const allowed = [...model.stacks].flatMap(([led, stack]) => {
      const holds = (layer) => layer.kept && layer.endMs === Infinity && before.get(led).includes(layer);
      const lowest = stack.find(holds);
      if (!lowest || model.dimmedAtMs(led) > clock.now() - LAG_MS) return [];
      const layers = [before.get(led), stack].flatMap((each) => each.slice(0, each.indexOf(lowest) + 1));
      return [[led, layers.map((layer) => model.lightOf(led, layer))]];
    });
    devices.guard(allowed);
  }

  /** Once every strip has had the time to send its light. */
  async endGuard() {
    const { clock, devices } = this.#floor;
    await clock.advance(Math.max(0, this.#setUpAtMs - clock.now()));
    devices.endGuard();
  }
}

module.exports = { Inspector };
