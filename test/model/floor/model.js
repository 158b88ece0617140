// What every LED of the floor should show, from the manual and the design. It knows nothing of interfaces or files.
// Each message's method returns the error code that the message must get, if any.
const { ACTIONS, AREAS, STRIPS, ledsOf } = require("./plan");

const USUAL_PRIORITY = 1;

/** Values that go in a straight line to their end. */
class Fade {
  constructor(from, to = from, startMs = 0, endMs = 0) {
    Object.assign(this, { from, to, startMs, endMs });
  }

  at(nowMs) {
    if (nowMs >= this.endMs) return this.to;
    const progress = (nowMs - this.startMs) / (this.endMs - this.startMs);
    return this.from.map((value, i) => value + (this.to[i] - value) * progress);
  }

  towards(to, nowMs, fadeMs) {
    return new Fade(this.at(nowMs), to, nowMs, nowMs + fadeMs);
  }
}

const stripOf = (led) => led.split(":")[0];
const holdsAll = (outer, inner) => inner.every((led) => outer.includes(led));
const areSame = (a, b) => a.length === b.length && holdsAll(a, b);

/** The other members still get their light. */
const missingMember = ({ leds, live }) => (live.length < leds.length ? "INVALID_CONFIG" : undefined);

class Model {
  #clock;
  #plan;
  #pixels = new Map();
  /** In the order they were started. */
  #layers = [];
  #scenes = new Map();
  /** For each duration, when the last kept layer that had it was to end. */
  #lastEndsMs = new Map();

  constructor(clock, plan) {
    this.#clock = clock;
    this.#plan = plan;
    for (const led of Object.keys(STRIPS).flatMap(ledsOf))
      this.#pixels.set(led, {
        colour: new Fade([0, 0, 0]),
        gain: new Fade([1]),
        level: 100,
        on: true,
        vagueUntilMs: 0,
      });
  }

  /** The layers that run now. */
  get layers() {
    return (this.#layers = this.#layers.filter(({ endMs }) => endMs > this.#clock.now()));
  }

  /** For each LED, the layers that cover it, highest first. */
  get stacks() {
    const stacks = new Map([...this.#pixels.keys()].map((led) => [led, []]));
    for (const layer of this.layers.toSorted((a, b) => a.priority - b.priority))
      for (const led of this.#plan.select(layer.surface, layer.target).live) stacks.get(led).unshift(layer);
    return stacks;
  }

  /** Red, green and blue from 0 to 255, of a layer or else of the base light. */
  lightOf(led, layer) {
    const { colour, gain } = this.#pixels.get(led);
    const nowMs = this.#clock.now();
    const [share] = layer?.ignoreDimmer ? [1] : gain.at(nowMs);
    return (layer?.color ?? colour.at(nowMs)).map((value) => value * share);
  }

  /** When the fade of an LED's dimmer ends. */
  dimmedAtMs(led) {
    return this.#pixels.get(led).gain.endMs;
  }

  /** A scene's fade may take any way to its end, and so may one that sets out from there. */
  isPredictable(led) {
    return this.#pixels.get(led).vagueUntilMs <= this.#clock.now();
  }

  /** The longest duration of the kept layers that may have run at any time since then. */
  longestLayerMs(sinceMs) {
    return Math.max(0, ...[...this.#lastEndsMs].map(([duration, endMs]) => (endMs > sinceMs ? duration : 0)));
  }

  paint(surface, { payload, target, fade = 0 }) {
    const selection = this.#plan.select(surface, target);
    const isFrame = Array.isArray(payload[0]);
    for (const led of selection.live)
      this.#setColour(led, isFrame ? payload[selection.leds.indexOf(led)] : payload, fade);
    return missingMember(selection);
  }

  dim(surface, { payload, target, fade = 0 }) {
    const selection = this.#plan.select(surface, target);
    const levelOf = (led) => (this.#pixels.get(led).on ? this.#pixels.get(led).level : 0);
    const brightest = Math.max(0, ...selection.live.map(levelOf));
    const toLevel = (level) => (level > 0 ? { on: true, level: Math.min(100, level) } : { on: false });
    const changeOf = (led) => {
      if (payload === "toggle") return { on: brightest === 0 };
      if (typeof payload === "string") return { on: payload === "on" };
      if (typeof payload === "number") return toLevel(payload);
      const level = (surface in AREAS ? brightest : levelOf(led)) + payload.step;
      return toLevel(payload.step < 0 ? Math.min(level, levelOf(led)) : level);
    };
    for (const led of selection.live) this.#setDimmer(led, changeOf(led), fade);
    return missingMember(selection);
  }

  save(surface, { payload: name, target }) {
    const selection = this.#plan.select(surface, target);
    if (missingMember(selection)) return missingMember(selection);
    const lookOf = ({ colour, level, on }) => ({ rgb: colour.to, level, on });
    const looks = selection.leds.map((led) => [led, lookOf(this.#pixels.get(led))]);
    this.#scenes.set(`${surface} ${name}`, new Map(looks));
    return undefined;
  }

  recall(surface, { payload: name, target, fade = 0 }) {
    const scene = this.#scenes.get(`${surface} ${name}`);
    if (!scene) return "INVALID_INPUT";
    const selection = this.#plan.select(surface, target);
    const held = selection.live.filter((led) => scene.has(led));
    for (const led of held) {
      const { rgb, ...dimmer } = scene.get(led);
      this.#setColour(led, rgb, fade);
      this.#setDimmer(led, dimmer, fade);
      this.#pixels.get(led).vagueUntilMs = this.#clock.now() + fade;
    }
    return missingMember(selection) ?? (held.length === 0 ? "INVALID_INPUT" : undefined);
  }

  start(surface, { target, priority, color, ignoreDimmer, duration }, action) {
    const selection = this.#plan.select(surface, target);
    const inPlace = this.layersInPlace(surface, { target, priority });
    // The same effect goes on, and so stays beneath those of its priority that were started after it.
    const layer = inPlace.find((each) => each.surface === surface) ?? {};
    this.endLayers((each) => each !== layer && inPlace.includes(each));
    if (!inPlace.includes(layer)) this.#layers.push(layer);
    Object.assign(layer, { surface, target, priority, color, ignoreDimmer });
    layer.node = `${surface}.${action}`;
    layer.kept = ACTIONS[action].keep === true;
    layer.endMs = duration > 0 ? this.#clock.now() + duration : Infinity;
    if (layer.kept) this.#lastEndsMs.set(duration, layer.endMs);
    return missingMember(selection);
  }

  stop(surface, { target, priority }, action) {
    const isNamed = (layer) =>
      priority === undefined
        ? layer.priority === USUAL_PRIORITY || layer.node === `${surface}.${action}`
        : priority === "all" || layer.priority === priority;
    this.endLayers((layer) => isNamed(layer) && this.#compare(layer, surface, target, holdsAll));
    return missingMember(this.#plan.select(surface, target));
  }

  layersInPlace(surface, { target, priority }) {
    return this.layers.filter(
      (layer) => layer.priority === priority && this.#compare(layer, surface, target, areSame),
    );
  }

  endLayers(shouldEnd) {
    this.#layers = this.layers.filter((layer) => !shouldEnd(layer));
  }

  /** Tests a target's LEDs against a layer's. Another surface's layer can be found only on a strip that both drive. */
  #compare(layer, surface, target, test) {
    const named = this.#plan.select(surface, target);
    const covered = this.#plan.select(layer.surface, layer.target);
    const strips = named.live.map(stripOf);
    const isFound = layer.surface === surface || covered.live.some((led) => strips.includes(stripOf(led)));
    return isFound && test(named.leds, covered.leds);
  }

  #setColour(led, rgb, fadeMs) {
    const pixel = this.#pixels.get(led);
    pixel.colour = pixel.colour.towards(rgb, this.#clock.now(), fadeMs);
    this.#stayVague(led, fadeMs);
  }

  #setDimmer(led, change, fadeMs) {
    const pixel = Object.assign(this.#pixels.get(led), change);
    pixel.gain = pixel.gain.towards([pixel.on ? pixel.level / 100 : 0], this.#clock.now(), fadeMs);
    this.#stayVague(led, fadeMs);
  }

  #stayVague(led, fadeMs) {
    const pixel = this.#pixels.get(led);
    if (!this.isPredictable(led))
      pixel.vagueUntilMs = Math.max(pixel.vagueUntilMs, this.#clock.now() + fadeMs);
  }
}

module.exports = { Model };
