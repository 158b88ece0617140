// The floor's simulated hardware, and the checks of what it shows.
const assert = require("node:assert/strict");
const HARDWARE = require("../hardware");
const { INTERFACES, STRIPS, ledsOf } = require("./plan");

/** Of 255. The coarsest device, an I2C chip, has steps of 3.2. */
const TOLERANCE = 2;

const isNear = (a, b) => Math.abs(a - b) <= TOLERANCE;
const format = (rgb) => `[${rgb.map(Math.round)}]`;

class Devices {
  /** How many outputs were checked while a kept layer had to hold. */
  guardedOutputs = 0;
  #links = new Map();
  #places = new Map();
  /** By LED, the colours that it may show. */
  #guarded = new Map();
  #strays = [];

  constructor(clock, dice) {
    for (const [id, family] of Object.entries(INTERFACES)) {
      const link = HARDWARE[family](clock, dice);
      link.onLight(() => this.#watch(link));
      this.#links.set(id, link);
    }
    for (const [strip, { interface: id, address = 0 }] of Object.entries(STRIPS))
      ledsOf(strip).forEach((led, i) =>
        this.#places.set(led, { link: this.#links.get(id), index: address + i }),
      );
  }

  get links() {
    return [...this.#links.values()];
  }

  connectorOf = (id) => this.#links.get(id).link.connector;

  /** Red, green and blue from 0 to 255. */
  shown(led) {
    const { link, index } = this.#places.get(led);
    return link.shown(index).map((value) => (255 * value) / link.fullScale);
  }

  /** `wanted` has each LED's colours over the last moments. A fade may be anywhere between them. */
  check(wanted) {
    const wrong = [...wanted].flatMap(([led, colours]) => {
      const shown = this.shown(led);
      const isBetween = (value, c) =>
        colours.some((rgb) => value >= rgb[c] - TOLERANCE) &&
        colours.some((rgb) => value <= rgb[c] + TOLERANCE);
      return shown.every(isBetween) ? [] : `${led} shows ${format(shown)}, not ${format(colours.at(-1))}`;
    });
    assert.equal(wrong.length, 0, `the light is not the model's: ${wrong.slice(0, 8).join("; ")}`);
    for (const link of this.links) assert.deepEqual(link.foreign(), [0, 0, 0], "light on an LED of no strip");
  }

  /** From now on, each packet must leave these LEDs as they are, or in one of their colours. */
  guard(coloursByLed) {
    // A device that is being set up goes dark.
    const withPresent = ([led, colours]) => [led, [...colours, this.shown(led), [0, 0, 0]]];
    this.#guarded = new Map([...coloursByLed].map(withPresent));
  }

  endGuard() {
    // The PWM simulator takes packets in only when it is looked at.
    for (const link of this.links) link.shown(0);
    this.#guarded = new Map();
    assert.equal(
      this.#strays.length,
      0,
      `light from beneath a kept layer: ${this.#strays.slice(0, 8).join("; ")}`,
    );
  }

  #watch(link) {
    for (const [led, colours] of this.#guarded) {
      if (this.#places.get(led).link !== link) continue;
      this.guardedOutputs++;
      const shown = this.shown(led);
      // By channel, as an I2C chip takes one at a time.
      if (!shown.every((value, c) => colours.some((rgb) => isNear(value, rgb[c]))))
        this.#strays.push(`${led} showed ${format(shown)}, not ${colours.map(format).join(" or ")}`);
    }
  }
}

module.exports = { Devices };
