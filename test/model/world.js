// Random messages, faults and redeploys on a virtual clock, beside a plain model of what the light should be.
const assert = require("node:assert/strict");
const fs = require("node:fs");
const os = require("node:os");
const path = require("node:path");
const { LedInterface, LedbusError } = require("../../dist/lib");
const { Random } = require("../../dist/lib/core/random");
const { VirtualClock } = require("../support/clock");
const HARDWARE = require("./hardware");

/** What a valid message may end in while the hardware misbehaves. */
const FAULT_CODES = [
  "OFFLINE",
  "TIMEOUT",
  "NACK",
  "CRC",
  "CHAIN_BROKEN",
  "VERIFY_FAILED",
  "CLOSED",
  "QUEUE_FULL",
];
const OPERATIONS_PER_ROUND = 150;
/** Longer than any fade or effect here, and than two rounds of the PWM refresh. */
const CALM_MS = 16_000;

class World {
  /** How often each outcome came. */
  outcomes = {};
  #pending = 0;
  #problems = [];
  #scenes = new Map();
  #memories = new Map();
  #directory = fs.mkdtempSync(path.join(os.tmpdir(), "ledbus-model-"));

  constructor(family, seed) {
    this.clock = new VirtualClock();
    this.random = new Random(seed);
    this.hardware = HARDWARE[family](this.clock, this.random);
    const dark = { colour: [0, 0, 0], shift: 0, on: true, pwmMax: 4095 };
    this.model = Array.from({ length: this.hardware.strip.count }, () => ({ ...dark }));

    const weights = {
      paint: 40,
      dim: 20,
      wait: 60,
      read: 6,
      nonsense: 4,
      effect: 3,
      scene: 2,
      fault: 5,
      repair: 4,
      redeploy: 1,
    };
    if (family === "pwm") weights.memory = 3;
    if (family === "iseled") weights.calibrate = 1;
    this.deck = Object.entries(weights).flatMap(([name, weight]) => new Array(weight).fill(name));
    this.#open();
    this.#track(this.strip.paint("black"));
  }

  /** After each round the faults stop, and the devices must come to show the model. */
  async run(operations) {
    for (let done = 0; done < operations; done += OPERATIONS_PER_ROUND) {
      for (let i = 0; i < OPERATIONS_PER_ROUND; i++) await this[this.#pick(this.deck)]();
      this.repair();
      await this.clock.advance(CALM_MS);
      this.#check();
    }
  }

  async close() {
    await this.clock.run(this.link.close());
    await this.clock.advance(CALM_MS);
    fs.rmSync(this.#directory, { recursive: true });
    assert.equal(this.clock.pendingTimers, 0, "timers left after closing");
  }

  paint() {
    const target = this.#target();
    const single = this.random.below(2) === 0 && this.#colour();
    const colours = target.map(() => single || this.#colour());
    target.forEach((pixel, i) => (this.model[pixel].colour = colours[i]));
    this.#track(this.strip.paint(colours, { target, fade: this.#fade() }));
  }

  dim() {
    const target = this.#target();
    const shift = this.random.below(4);
    const [level, change] = this.#pick([
      [100 / 2 ** shift, { shift, on: true }],
      [{ shift }, { shift, on: true }],
      ["on", { on: true }],
      ["off", { on: false }],
    ]);
    for (const pixel of target) Object.assign(this.model[pixel], change);
    this.#track(this.strip.dim(level, { target, fade: this.#fade() }));
  }

  wait() {
    return this.clock.advance(this.#pick([0, 1, 3, 7, 20, 20, 60, 600]));
  }

  read() {
    this.#track(this.strip.read(this.#pick(["health", "status"])));
  }

  nonsense() {
    const { strip } = this;
    const send = this.#pick([
      () => strip.paint(["red", "no such colour"]),
      () => strip.paint("red", { target: [0, strip.count] }),
      () => strip.dim(101),
      () => strip.command([{ command: "no such command" }]),
    ]);
    this.#track(
      send().then(() => "accepted nonsense"),
      ["INVALID_INPUT"],
    );
  }

  effect() {
    const options = { target: this.#target(), priority: this.random.below(3) };
    const name = this.#pick(["rainbow", "blink", "solid", "stop"]);
    const { effects } = this.strip;
    this.#track(
      name === "stop"
        ? effects.stop(options)
        : effects.start(name, { ...options, duration: 1 + this.random.below(1500) }),
    );
  }

  async scene() {
    const name = this.#pick(["day", "night"]);
    const saved = this.#scenes.get(name);
    if (saved && this.random.below(3) > 0) {
      saved.forEach((look, pixel) => Object.assign(this.model[pixel], look));
      this.#track(this.strip.scenes.recall(name, { fade: this.#fade() }));
    } else {
      this.#scenes.set(
        name,
        this.model.map(({ colour, shift, on }) => ({ colour, shift, on })),
      );
      await this.#finish(this.strip.scenes.save(name));
    }
  }

  /** A job that fails half way may or may not have had its effect, so the model then stops relying on it. */
  async memory() {
    const memory = this.random.below(3);
    const stored = this.#memories.get(memory);
    if (!stored || this.random.below(2) === 0) {
      const colours = this.model.map(() => this.#colour());
      this.#memories.delete(memory);
      if (await this.#finish(this.strip.memories.store(memory, colours))) this.#memories.set(memory, colours);
      return;
    }
    if (!(await this.#finish(this.strip.memories.transfer(memory)))) {
      this.#track(this.strip.paint(stored));
      this.#track(this.strip.dim(100));
    }
    stored.forEach((colour, pixel) => Object.assign(this.model[pixel], { colour, shift: 0, on: true }));
  }

  async calibrate() {
    const target = this.#target();
    const pwmMax = 2048 + this.random.below(2048);
    if (!(await this.#finish(this.strip.calibration.apply({ pwmMax: [pwmMax, pwmMax, pwmMax] }, { target }))))
      return;
    for (const pixel of target) this.model[pixel].pwmMax = pwmMax;
  }

  fault() {
    this.#pick(this.hardware.faults)();
  }

  repair() {
    this.hardware.repair();
  }

  async redeploy() {
    await this.clock.run(this.link.close());
    this.#open();
  }

  #open() {
    const zones =
      this.model.length > 1
        ? [
            { name: "near", target: "0-9" },
            { name: "far", target: "8-19" },
          ]
        : [];
    this.link = new LedInterface({ ...this.hardware.link, clock: this.clock, directory: this.#directory });
    this.strip = this.link.addStrip({ ...this.hardware.strip, id: "strip", zones });
  }

  #check() {
    const { hardware, model } = this;
    assert.deepEqual(this.#problems, []);
    assert.equal(this.#pending, 0, "messages without an outcome");
    assert.deepEqual(
      model.map((_, pixel) => hardware.shown(pixel)),
      model.map(hardware.expected),
    );
    assert.deepEqual(hardware.foreign(), [0, 0, 0], "light on an LED that is not the strip's");
    for (const [memory, colours] of this.#memories) assert.deepEqual(hardware.memory(memory), colours);
    assert.equal(this.link.status.state, "online");
  }

  /** Resolves with whether the message succeeded. */
  async #track(promise, codes = FAULT_CODES) {
    const count = (outcome) => (this.outcomes[outcome] = (this.outcomes[outcome] ?? 0) + 1);
    this.#pending++;
    try {
      const result = await promise;
      const outcome = typeof result === "string" ? result : "sent";
      if (!["sent", "superseded", "deferred"].includes(outcome)) this.#problems.push(outcome);
      count(outcome);
      return true;
    } catch (error) {
      if (!(error instanceof LedbusError && codes.includes(error.code))) this.#problems.push(error);
      count(error.code);
      return false;
    } finally {
      this.#pending--;
    }
  }

  #finish(promise) {
    return this.clock.run(this.#track(promise));
  }

  #pick(choices) {
    return choices[this.random.below(choices.length)];
  }

  /** Never black, which a transfer would not switch on. Few enough that neighbours often match. */
  #colour() {
    return [this.#pick([8, 96, 248]), this.#pick([0, 128]), this.#pick([0, 0, 200])];
  }

  #fade() {
    return this.#pick([0, 0, 0, 50, 900]);
  }

  #target() {
    const { length } = this.model;
    const range = `${this.random.below(length)}-${this.random.below(length)}`;
    return this.strip.select(this.#pick(["all", range, range, ...this.strip.zones.keys()]));
  }
}

module.exports = { FAMILIES: Object.keys(HARDWARE), World };
