// Deploys under a running flow, watched from inside the process and from the far end of each link.
const assert = require("node:assert/strict");
const { until } = require("../support/wait");
const { COUNT, onEach, times } = require("./support/benches");
const { action, eventually, flowOf, ON_TAB, scenarios } = require("./support/runtime");
const { useSite } = require("./support/site");

const DEPLOYS = 200;
/** Each deploy type with each thing that it can restart. A full deploy restarts all, changed or not. */
const CHANGES = [
  ["full"],
  ...["interface", "strip", "set-rgb"].flatMap((type) => [
    ["flows", type],
    ["nodes", type],
  ]),
];
/** A PWM bus takes half a second to open, so most deploys come while it still does. The rest wait for it. */
const THOROUGH_EVERY = 10;
const TROUBLE = /\[(warn|error)\] \[ledbus|Error stopping|MaxListeners/;

/** Collects each state that the far end passes through, from now on. The result lists them by pixel. */
function watch(bench) {
  if (bench.rig) {
    // Always-on is written as 0x1C, and held as 0x18: its "do nothing" bit clears itself.
    const before = bench.rig.registers(0x30).with(0, 0x1c);
    bench.rig.clear();
    return () => [
      bench.rig.transfers.filter(
        ({ type, register, value }) => type === "write" && value !== before[register],
      ),
    ];
  }
  const seen = bench.state().light.map((outputs) => new Set([String(outputs)]));
  if (bench.chain) bench.chain.onLight = (pixel) => seen[pixel].add(String(bench.chain.pwm(pixel)));
  else bench.bus.onPacket = (_, lamps) => lamps.forEach(({ outputs }, i) => seen[i].add(String(outputs)));
  return () => seen.map((states) => [...states].sort());
}

function assertSteady(bench, states) {
  const steady = bench.rig ? [[]] : bench.state().light.map((outputs) => [String(outputs)]);
  assert.deepEqual(states, steady);
}

function inject(id, to, repeatS, props) {
  const timing = { once: true, onceDelay: 0.001, repeat: String(repeatS) };
  const typed = Object.entries(props).map(([p, value]) => ({ p, v: JSON.stringify(value), vt: "json" }));
  return { id, ...ON_TAB, type: "inject", ...timing, props: typed, wires: [[to]] };
}

/** Colours, polls, a monitor and an effect: blue and lime by turns on the last pixel, or on I2C a steady red. */
function loadOn(bench) {
  const effect = bench.rig
    ? { effect: "breathe", payload: { colors: ["red"], background: "red" } }
    : { effect: "blink", target: COUNT - 1, payload: { colors: ["blue"], background: "lime", speed: 10 } };
  const quiet = { wires: [[]] };
  const strip = bench.node("strip");
  return [
    action(bench.node("paint"), "set-rgb", strip, quiet),
    action(bench.node("poll"), "read-status", strip, quiet),
    action(bench.node("animate"), "effect", strip, quiet),
    action(bench.node("monitor"), "monitor", strip),
    inject(bench.node("colours"), bench.node("paint"), 0.02, { payload: "red" }),
    inject(bench.node("polls"), bench.node("poll"), 0.1, { read: "status" }),
    inject(bench.node("start"), bench.node("animate"), "", effect),
  ];
}

scenarios("deploys", () => {
  const site = useSite({ LEDBUS_TRACK_TIMERS: "1" });
  const answers = (bench) => site.red.sent(bench.node("dim"), { payload: "on" });

  it(`${DEPLOYS} of every type under load leak nothing, and the lights do not flicker`, async () => {
    const { red } = site;
    const empty = await red.ask("resources");
    const benches = await site.lit(["iseledSerial", "iseledTcp", "pwmSerial", "pwmTcp", "i2c"]);
    const nodes = benches.flatMap((bench) => [...bench.nodes(), ...loadOn(bench)]);
    const states = new Map(benches.map((bench) => [bench, watch(bench)]));
    await red.deploy(flowOf(nodes));
    // A monitor answers once it has added its listeners.
    await onEach(benches, (bench) => red.sent(bench.node("monitor"), {}));
    const { listeners } = await red.ask("resources");

    for (let count = 1; count <= DEPLOYS; count++) {
      const [type, changed] = CHANGES[count % CHANGES.length];
      for (const node of nodes) if (node.type === `ledbus-${changed}`) node.revision = count;
      await red.deploy(flowOf(nodes), type);
      const thorough = count % THOROUGH_EVERY === 0;
      await onEach(
        benches.filter((bench) => thorough || !bench.bus),
        answers,
      );
      if (!thorough) continue;
      // Not only at the end: a full deploy clears away what the smaller ones leak.
      await eventually(() => red.ask("retained"), []);
      await eventually(async () => (await red.ask("resources")).listeners, listeners);
    }

    assert.ok(benches[1].far.connectionCount > DEPLOYS / 3, "three deploys in seven reopen the links");
    // A deploy may end a poll that is waiting. Nothing else fails.
    const errors = (await red.messages())
      .flatMap(({ error }) => error ?? [])
      .filter(({ code }) => code !== "CLOSED");
    assert.deepEqual([errors, red.logged(TROUBLE)], [[], []]);

    await red.deploy([]);
    await eventually(() => red.ask("retained"), []);
    await eventually(() => red.ask("resources"), empty);
    await onEach(benches, async (bench) => {
      await bench.holds("red");
      if (bench.rig) return assertSteady(bench, states.get(bench)());
      const shown = (colour) => String(bench.expected(colour).light[0]);
      const animated = ["red", "lime", "blue"].map(shown).sort();
      assert.deepEqual(states.get(bench)(), [...times(COUNT - 1, () => [shown("red")]), animated]);
    });
  });

  it("of the strip alone keep the port open, of the interface reopen it, and neither shows", async () => {
    const { red } = site;
    const benches = await site.lit(["iseledTcp", "pwmTcp", "i2c"]);
    await onEach(benches, (bench) => red.sent(bench.node("dim"), { payload: { shift: 2 } }));
    await onEach(benches, (bench) => until(() => !bench.bus || bench.state().light.every(([r]) => r < 255)));
    const states = new Map(benches.map((bench) => [bench, watch(bench)]));

    for (const [changes, connections] of [
      [{ strip: { name: "Renamed", limitMilliamps: 5000 } }, 1],
      [{ strip: { name: "Renamed", limitMilliamps: 5000 }, link: { refresh: "2s" } }, 2],
    ]) {
      await red.deploy(flowOf(benches.map((bench) => bench.nodes(changes))), "nodes");
      await onEach(benches, async (bench) => {
        await answers(bench);
        if (bench.far) assert.equal(bench.far.connectionCount, connections);
      });
    }
    await red.deploy([]);
    await onEach(benches, (bench) => assertSteady(bench, states.get(bench)()));
    assert.deepEqual(red.logged(TROUBLE), []);
  });

  for (const kind of ["strip", "interface"]) {
    it(`that disable or delete the ${kind} leave the light on and a clear error`, async () => {
      const { red } = site;
      const benches = await site.lit(["iseledSerial", "pwmTcp", "i2c"]);
      const nodes = benches.flatMap((bench) => bench.nodes());
      const without = async (replace, colour) => {
        await red.deploy(
          flowOf(nodes.map((node) => (node.type === `ledbus-${kind}` ? replace(node) : node))),
          "nodes",
        );
        await onEach(benches, async (bench) => {
          const { error } = await red.send(bench.node("set-rgb"), { payload: "lime" });
          assert.equal(error.code, "INVALID_CONFIG");
          assert.match(error.message, new RegExp(`no ${kind} is chosen, or it was deleted or disabled`));
          await red.shows(bench.node("dim"), "red ring");
          await bench.holds(colour);
        });
      };

      await without((node) => ({ ...node, d: true }), "red");
      await red.deploy(flowOf(nodes), "nodes");
      await onEach(benches, (bench) => red.sent(bench.node("set-rgb"), { payload: "blue" }));
      await without(() => [], "blue");
    });
  }

  it("end in time although devices are dead, and leave no attempt to reach them", async () => {
    const { red } = site;
    const empty = await red.ask("resources");
    const [mute, absent, stalled] = await site.lit(["iseledTcp", "iseledSerial", "pwmSerial"]);
    mute.far.goSilent();
    await Promise.all([absent.unplug(), stalled.far.stall()]);
    await onEach([mute, absent, stalled], (bench) => red.send(bench.node("set-rgb"), { payload: "blue" }));
    await red.deploy([]);
    await eventually(() => red.ask("resources"), empty);
    assert.deepEqual(red.logged(/Error stopping/), []);
  });
});
