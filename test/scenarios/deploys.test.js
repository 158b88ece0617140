// Deploys under a running flow, watched from inside the process and from the far end of each link.
const assert = require("node:assert/strict");
const { until } = require("../support/wait");
const { assertSteady, TROUBLE, watch } = require("./deploys-watch");
const { onEach } = require("./support/benches");
const { eventually, flowOf, scenarios } = require("./support/runtime");
const { useSite } = require("./support/site");

scenarios("deploys", () => {
  const site = useSite({ LEDBUS_TRACK_TIMERS: "1" });
  const answers = (bench) => site.red.sent(bench.node("dim"), { payload: "on" });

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
