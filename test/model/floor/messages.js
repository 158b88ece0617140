// Random messages. Each is `{ surface, action, kind, msg }`: the node to send it to, and the model's method for it.
const { AREAS, SURFACES } = require("./plan");

const LONGEST_FADE_MS = 4000;
/** Odd, while every wait is even, so that no message comes in the very millisecond in which a layer ends. */
const DURATIONS_MS = { brief: [301, 5001], long: 61_001 };
const KINDS = { paint: 8, dim: 8, start: 7, stop: 3, save: 2, recall: 3, nonsense: 1 };

class Messages {
  #dice;
  #clock;
  #plan;
  #model;

  constructor({ dice, clock, plan, model }) {
    this.#dice = dice;
    this.#clock = clock;
    this.#plan = plan;
    this.#model = model;
  }

  any(kind = this.#dice.weighted(KINDS)) {
    const dice = this.#dice;
    const surface = dice.pick([...SURFACES, ...Object.keys(AREAS)]);
    const names = this.#plan.namesIn(surface);
    const range = dice.range(this.#plan.countOf(surface));
    const target = dice.pick([undefined, undefined, range, dice.pick(names)]);
    const { action, ...msg } = this[kind](this.#plan.select(surface, target), surface);
    return { surface, action, kind, msg: { target, ...msg } };
  }

  /** One that must be on disk at once. With `milder` changes, it is a slow fade or a brief layer instead. */
  urgent() {
    const fading = { fade: 30_000 };
    const alarm = { duration: 0, priority: 2, color: this.#keptColour() };
    const [kind, changes, milder] = this.#dice.pick([
      ["dim", { payload: "off", fade: 0 }, fading],
      ["paint", { payload: [0, 0, 0], fade: 0 }, fading],
      ["start", alarm, { duration: 2501 }],
      ["stop", { priority: "all" }],
    ]);
    const { surface, action, msg } = this.any(kind);
    Object.assign(msg, changes);
    // New options for a layer that already runs are an ordinary change.
    if (kind === "start" && this.#model.layersInPlace(surface, msg).length > 0) return this.urgent();
    return {
      surface,
      action: kind === "start" ? "alarm" : action,
      kind,
      msg,
      milder,
    };
  }

  paint({ leds }) {
    const payload = this.#dice.oneIn(2) ? this.#colour() : leds.map(() => this.#colour());
    return { action: "colour", payload, fade: this.#fade() };
  }

  dim({ live }) {
    const payloads = [25, 50, 75, 100, 100, "on", "off", "toggle", "toggle"];
    // Where a step starts from in the middle of a fade is left to the dimmer's own tests.
    if (live.every((led) => this.#model.dimmedAtMs(led) <= this.#clock.now()))
      payloads.push({ step: 25 }, { step: 25 }, { step: -25 });
    return { action: "dim", payload: this.#dice.pick(payloads), fade: this.#fade() };
  }

  start() {
    const dice = this.#dice;
    const action = dice.pick(["alarm", "notice", "show"]);
    return {
      action,
      effect: "solid",
      color: action === "show" ? this.#colour() : this.#keptColour(),
      priority: dice.below(3),
      ignoreDimmer: dice.oneIn(2),
      duration: dice.oneIn(20) ? DURATIONS_MS.long : dice.pick([0, 0, 0, ...DURATIONS_MS.brief]),
    };
  }

  stop() {
    const action = this.#dice.pick(["alarm", "notice", "show"]);
    return { action, effect: "stop", priority: this.#dice.pick([undefined, 0, 1, 2, "all"]) };
  }

  save() {
    return { action: "scene", payload: this.#dice.pick(["day", "night"]), does: "save" };
  }

  recall() {
    return { ...this.save(), does: "recall", fade: this.#fade() };
  }

  /** Most are right for the first members, and wrong only for the last. */
  nonsense({ leds }, surface) {
    const tooFar = `0-${this.#plan.countOf(surface)}`;
    return this.#dice.pick([
      { action: "colour", payload: [...leds.slice(1).map(() => "white"), "no such colour"] },
      { action: "colour", payload: [...leds, "one more"].map(() => "white") },
      { action: "dim", payload: "off", target: tooFar },
      { action: "dim", payload: 101 },
      { action: "alarm", effect: "solid", target: "no such room" },
      { action: "alarm", effect: "solid", color: "no such colour" },
      { action: "show", effect: "stop", priority: "all", target: tooFar },
      { action: "scene", payload: "no such scene" },
    ]);
  }

  /** Only kept layers have no red, so the light beneath one never looks like it. */
  #colour() {
    return [this.#dice.pick([96, 248]), this.#dice.pick([0, 128]), this.#dice.pick([0, 0, 200])];
  }

  #keptColour() {
    return [0, this.#dice.pick([0, 64, 160, 240]), this.#dice.pick([48, 144, 232])];
  }

  #fade() {
    return this.#dice.pick([0, 0, 0, 0, 0, 50, 900, LONGEST_FADE_MS]);
  }
}

module.exports = { LONGEST_FADE_MS, Messages };
