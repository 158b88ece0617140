// Two rooms with widgets, as the tests in Node and in a browser both use them.
const ON_TAB = { z: "tab", x: 100, y: 100 };

const area = (id, name, members) => ({ id, type: "ledbus-area", name, members });
const strip = (id, link, rest) => ({ id, type: "ledbus-strip", interface: link, onColor: "red", ...rest });
const widget = (id, type, rest) => ({
  id,
  ...ON_TAB,
  type: `ui-ledbus-${type}`,
  group: "group",
  wires: [],
  ...rest,
});
const action = (id, type, rest) => ({ id, ...ON_TAB, type: `ledbus-${type}`, wires: [["sink"]], ...rest });

/** The hall is pixels 0-3 of a chain of 8. The office is the rest, and two lamps. The porch is in no area. */
const BUILDING = [
  { id: "tab", type: "tab", label: "Test" },
  { id: "bridge", type: "ledbus-interface", connection: "simulator" },
  { id: "bus", type: "ledbus-interface", protocol: "pwm", connection: "simulator" },
  strip("chain", "bridge", { name: "Chain", count: 8 }),
  strip("lamps", "bus", { name: "Lamps", count: 2 }),
  strip("porch", "bus", { name: "Porch", count: 1, address: 9 }),
  area("office", "Office", [{ strip: "chain", target: "4-7" }, { strip: "lamps" }]),
  area("hall", "Hall", [{ strip: "chain", target: "0-3" }]),
  area("floor", "Floor", [{ area: "hall" }, { area: "office" }]),
];

/** For `flatMap`: gives some nodes other properties, by id. Null takes the node out. */
const changing = (changes) => (node) => (changes[node.id] === null ? [] : { ...node, ...changes[node.id] });

module.exports = { action, BUILDING, changing, ON_TAB, widget };
