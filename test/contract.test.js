// What flows and programs may rely on. A later release may add to the fixtures, but must pass them as they are.
const assert = require("node:assert/strict");
const ledbus = require("..");
const { loadDialogs } = require("./support/dialogs");
const { deployFlow, undeploy } = require("./support/flow");
const { VirtualClock } = require("./support/clock");
const { until } = require("./support/wait");

/** Each release's additions have a folder of their own. */
const FIXTURES = [
  ".",
  "areas",
  "messages",
  "white",
  "network",
  "stream",
  "energy",
  "controls",
  "home-assistant",
  "sensors",
].map((folder) => {
  const read = (name) => require(`./fixtures/contract/${folder}/${name}.json`);
  return { folder, flow: read("flow"), steps: read("steps"), library: read("library") };
});

/** The parts of `actual` that `expected` names, so that a message may gain properties. */
function partOf(actual, expected) {
  if (typeof expected !== "object" || typeof actual !== "object" || !actual) return actual;
  if (Array.isArray(actual)) return actual.map((item, i) => partOf(item, expected[i]));
  return Object.fromEntries(Object.keys(expected).map((key) => [key, partOf(actual[key], expected[key])]));
}

describe("the public contract", () => {
  afterEach(undeploy);

  it("has fixture flows with every node and every property, and no other", () => {
    const PLACEMENT = ["id", "type", "z", "x", "y", "wires"];
    const used = {};
    for (const node of FIXTURES.flatMap(({ flow }) => flow).filter(({ type }) =>
      type.startsWith("ledbus-"),
    )) {
      used[node.type] = new Set([
        ...(used[node.type] ?? []),
        ...Object.keys(node).filter((key) => !PLACEMENT.includes(key)),
      ]);
    }
    const offered = loadDialogs().map(({ type, definition }) => [
      type,
      new Set(Object.keys(definition.defaults)),
    ]);
    assert.deepEqual(used, Object.fromEntries(offered));
  });

  it("names the devices of real connections", async () => {
    const running = await deployFlow(FIXTURES[0].flow);
    const labels = ["serial", "tcp", "i2c"].map((kind) => running.node(`unused-${kind}`).held.label);
    assert.deepEqual(labels, ["/nonexistent/ttyLED", "127.0.0.1:4001", "/dev/i2c-99"]);
  });

  for (const { folder, flow, steps } of FIXTURES) {
    it(`runs the flow in ${folder}/ to the pinned messages and light`, async () => {
      const running = await deployFlow(flow);
      for (const [index, { to, send, expect, report, light = {} }] of steps.entries()) {
        const expected = report ?? { ledbus: { status: "sent" }, ...expect };
        const msg = await (report ? running.tell(to, send) : running.send(to, send));
        assert.deepEqual(
          partOf(msg, expected),
          expected,
          `step ${index}, ${to}: ${JSON.stringify(msg.error?.message ?? msg.payload)}`,
        );
        for (const [strip, colours] of Object.entries(light)) {
          const shown = () =>
            Buffer.from(running.strip(strip).picture()).toString("hex").match(/.{6}/g).join(" ");
          // A report does not wait for the light.
          if (report) await until(() => shown() === colours, colours);
          assert.deepEqual({ index, shown: shown() }, { index, shown: colours });
        }
      }
    });
  }

  it("keeps the library's exports and members", () => {
    const stripOf = (protocol) => new ledbus.LedInterface({ protocol, clock: new VirtualClock() }).addStrip();
    const strip = stripOf("iseled");
    const objects = {
      exports: ledbus,
      LedInterface: strip.parent,
      Strip: strip,
      Area: new ledbus.Area({ members: [{ strip }] }),
      effects: strip.effects,
      scenes: strip.scenes,
      calibration: strip.calibration,
      memories: stripOf("pwm").memories,
      currents: stripOf("i2c").currents,
    };
    for (const [name, members] of FIXTURES.flatMap(({ library }) => Object.entries(library))) {
      assert.deepEqual(
        members.filter((member) => !(member in objects[name])),
        [],
        `missing from ${name}`,
      );
    }
  });
});
