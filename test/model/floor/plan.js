// The floor as its integrator has drawn it: the flow to deploy, and which LED each position of a strip or an area is.
// An LED is named like "north:3".

const INTERFACES = { bridge1: "iseled", bridge2: "iseled", bus: "pwm", i2c1: "i2c", i2c2: "i2c" };

const STRIPS = {
  north: { interface: "bridge1", count: 24, converters: 1, zones: [{ name: "desk", target: "4-11" }] },
  south: { interface: "bridge2", count: 24, converters: 1, zones: [{ name: "desk", target: "15-8" }] },
  lamps: { interface: "bus", count: 12, address: 0, zones: [{ name: "desk", target: "2-5" }] },
  spots: { interface: "bus", count: 8, address: 12 },
  exit: { interface: "i2c1", count: 1 },
  busy: { interface: "i2c2", count: 1 },
};

/** An area holds only those listed before it, so that no edit makes a circle. */
const AREAS = {
  room: [{ strip: "north", target: "desk" }, { strip: "lamps", target: "0-3" }, { strip: "busy" }],
  corridor: [{ strip: "north", target: "8-23" }, { strip: "south", target: "23-12" }, { strip: "exit" }],
  office: [{ strip: "south", target: "0-15" }, { strip: "lamps" }, { strip: "lamps", target: "desk" }],
  // The same LEDs as one strip, so that a strip and an area often name the same place.
  stage: [{ strip: "spots", target: "7-0" }],
  wing: [{ area: "room" }, { area: "corridor" }, { strip: "spots", target: "0-3" }],
  floor: [{ area: "wing" }, { area: "office" }, { area: "stage" }, { strip: "north" }],
};

/** Each strip and area has these nodes, with ids like "room.alarm". */
const ACTIONS = {
  colour: { type: "ledbus-set-rgb" },
  dim: { type: "ledbus-dim" },
  scene: { type: "ledbus-scene", action: "does", actionType: "msg", target: "target", targetType: "msg" },
  alarm: { type: "ledbus-effect", keep: true },
  notice: { type: "ledbus-effect", keep: true },
  show: { type: "ledbus-effect" },
};

const SURFACES = [...Object.keys(STRIPS), ...Object.keys(AREAS)];
const ON_TAB = { z: "tab", x: 0, y: 0 };

class Plan {
  members = structuredClone(AREAS);
  /** The ids that are out of the flow, each with the LEDs that it last had. */
  #deleted = new Map();
  #edits = new Map();

  has(id) {
    return !this.#deleted.has(id);
  }

  get deleted() {
    return [...this.#deleted.keys()];
  }

  delete(id) {
    this.#deleted.set(id, SURFACES.includes(id) ? [...this.#layoutOf(id).keys()] : []);
  }

  undelete(id) {
    this.#deleted.delete(id);
  }

  /** An edit that means nothing, but makes a partial deploy restart the node. */
  touch(id) {
    this.#edits.set(id, (this.#edits.get(id) ?? 0) + 1);
  }

  countOf(surface) {
    return this.#layoutOf(surface).size;
  }

  /** The names that a target may be: a strip's zones, or the areas within an area. */
  namesIn(surface) {
    if (surface in STRIPS) return (STRIPS[surface].zones ?? []).map(({ name }) => name);
    const inner = this.members[surface].flatMap(({ area }) => (area && this.has(area) ? area : []));
    return inner.flatMap((area) => [area, ...this.namesIn(area)]);
  }

  /**
   * The LEDs of a target in order, and as `live` those of them that are not of a missing member.
   * A target that names what the surface does not have gives none.
   */
  select(surface, target) {
    const layout = this.#layoutOf(surface);
    const leds = this.#find(surface, [...layout.keys()], target);
    return { leds, live: leds.filter((led) => layout.get(led)) };
  }

  get flow() {
    const actionsOf = (surface) => [
      { id: `${surface}.sink`, type: "sink", ...ON_TAB },
      ...Object.entries(ACTIONS).map(([name, properties]) => ({
        id: `${surface}.${name}`,
        [surface in STRIPS ? "strip" : "area"]: surface,
        wires: [[`${surface}.sink`]],
        ...ON_TAB,
        ...properties,
      })),
    ];
    const all = [
      { id: "tab", type: "tab" },
      // Outermost first, so that each comes before what it needs.
      ...Object.entries(this.members)
        .reverse()
        .map(([id, members]) => ({ id, type: "ledbus-area", members })),
      ...Object.entries(STRIPS).map(([id, properties]) => ({ id, type: "ledbus-strip", ...properties })),
      ...Object.entries(INTERFACES).map(([id, protocol]) => ({ id, type: "ledbus-interface", protocol })),
      ...SURFACES.flatMap(actionsOf),
      { id: "catcher", type: "catch", wires: [["caught"]], ...ON_TAB },
      { id: "caught", type: "sink", ...ON_TAB },
    ];
    return all.filter(({ id }) => this.has(id)).map((node) => ({ ...node, edit: this.#edits.get(node.id) }));
  }

  /** Whether each LED is live, in pixel order. One that is named twice counts once. */
  #layoutOf(surface) {
    if (!this.has(surface)) return new Map(this.#deleted.get(surface).map((led) => [led, false]));
    if (surface in STRIPS) return new Map(ledsOf(surface).map((led) => [led, true]));
    const layout = new Map();
    for (const { strip, area, target } of this.members[surface]) {
      const { leds, live } = this.select(strip ?? area, target);
      for (const led of leds) layout.set(led, layout.get(led) || live.includes(led));
    }
    return layout;
  }

  #find(surface, leds, target) {
    if (target === undefined) return leds;
    if (/^\d/.test(target)) {
      const [first, last] = target.split("-").map(Number);
      if (Math.max(first, last) >= leds.length) return [];
      return first <= last ? leds.slice(first, last + 1) : leds.slice(last, first + 1).reverse();
    }
    if (!this.namesIn(surface).includes(target)) return [];
    if (surface in AREAS) return this.select(target).leds;
    return this.#find(surface, leds, STRIPS[surface].zones.find(({ name }) => name === target).target);
  }
}

function ledsOf(strip) {
  return Array.from({ length: STRIPS[strip].count }, (_, pixel) => `${strip}:${pixel}`);
}

module.exports = { ACTIONS, AREAS, INTERFACES, Plan, STRIPS, SURFACES, ledsOf };
