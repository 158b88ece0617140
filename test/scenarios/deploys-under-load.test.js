// A long run of deploys under a busy flow, watched from inside the process and from the far end of each link.
const assert = require("node:assert/strict");
const { assertSteady, TROUBLE, watch } = require("./deploys-watch");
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
});
