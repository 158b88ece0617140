const assert = require("node:assert/strict");
const { deploy, undeploy } = require("../support/flow");
const { until } = require("../support/wait");

const ONLY_ENERGY = { connection: false, faults: false, light: false, energy: true, energyInterval: 20 };

describe("the monitor's energy", () => {
  afterEach(undeploy);
  const start = (volts) =>
    deploy({
      link: { protocol: "pwm" },
      strips: { strip: { count: 4, fullScaleMilliamps: 100_000, volts } },
      nodes: { monitor: { ...ONLY_ENERGY, area: "room" }, "set-rgb": {} },
      extra: [{ id: "room", type: "ledbus-area", name: "Room", members: [{ strip: "strip", target: "0" }] }],
    });
  const reports = (flow) => flow.received.filter((msg) => msg.topic === "energy");

  it("rises through full and partial deploys", async () => {
    const flow = await start(24);
    await flow.send("set-rgb", { payload: "red" });
    for (const type of ["full", "nodes", "full"]) {
      const { wattHours } = (await flow.send("monitor", {})).payload;
      await flow.redeploy((node) => (node.id === "strip" ? { ...node, name: type } : node), type);
      await until(() => reports(flow).at(-1).payload.wattHours > wattHours + 0.05);
    }
    const totals = reports(flow).map(({ payload }) => payload.wattHours);
    assert.deepEqual(
      totals,
      totals.toSorted((a, b) => a - b),
    );
    const { area, payload } = reports(flow).at(-1);
    assert.deepEqual([area, payload.watts, payload.estimated], ["Room", 2400, true]);
  });

  it("asks for a voltage, and starts once a strip has one", async () => {
    const flow = await start("");
    const { error, ledbus } = await until(() => flow.received[0]);
    assert.match(error.message, /set volts on the area's strips/);
    assert.equal(ledbus.code, "INVALID_CONFIG");
    await flow.redeploy((node) => (node.id === "strip" ? { ...node, volts: 5 } : node), "nodes");
    await until(() => reports(flow).length > 0 && flow.status("monitor").text === "simulated");
  });
});
