const assert = require("node:assert/strict");
const { deploy, undeploy } = require("../support/flow");
const { until } = require("../support/wait");

const ROOM = { id: "room", type: "ledbus-area", name: "Room", members: [{ strip: "strip" }] };

describe("the controls' nodes", () => {
  afterEach(undeploy);

  const start = (nodes) => deploy({ strips: { strip: { count: 2 } }, nodes, extra: [ROOM] });
  const shows = (flow, hex) => until(() => Buffer.from(flow.strip().picture()).toString("hex") === hex, hex);
  const says = (flow, id, text) => until(() => flow.status(id)?.text === text, text);

  it("say what they do, and report each change", async () => {
    const flow = await start({ occupancy: { area: "room", hold: "10min", warning: 0 } });
    const report = await flow.tell("occupancy", { payload: Buffer.from('{"occupancy":true}') });
    assert.deepEqual(
      [report.topic, report.area, report.payload],
      ["occupancy", "Room", { id: "occupancy", kind: "occupancy", state: "occupied", text: "occupied" }],
    );
    await flow.tell("occupancy", { payload: { occupancy: false } });
    await says(flow, "occupancy", "vacant, off in 10 min · simulated");
    await shows(flow, "ffffffffffff");
  });

  it("take the reading from where the dialog points", async () => {
    const flow = await start({ occupancy: { payload: "payload.pir", payloadType: "msg" } });
    assert.equal((await flow.tell("occupancy", { payload: { pir: 1 } })).payload.state, "occupied");
  });

  it("end a message that is no reading with a coded error, until the next good one", async () => {
    const flow = await start({ button: {} });
    const { ledbus, error } = await flow.send("button", { payload: "unavailable" });
    assert.equal(ledbus.code, "INVALID_INPUT");
    assert.match(error.message, /payload must be true on press .*, not "unavailable"/);
    await until(() => flow.status("button").fill === "red");
    await flow.tell("button", { payload: "single" });
    await says(flow, "button", "switched on · simulated");
  });

  it("answer every message with the setting that is wrong", async () => {
    const flow = await start({ occupancy: { hold: "${HOLD}" } });
    const { ledbus, error } = await flow.send("occupancy", { payload: true });
    assert.equal(ledbus.code, "INVALID_CONFIG");
    assert.match(error.message, /hold must be .* \(that environment variable is not set\)/);
  });

  const DEPLOYS = {
    "a full deploy": [(node) => node, "full"],
    "an edit of the node": [(node) => (node.id === "occupancy" ? { ...node, name: "PIR" } : node), "nodes"],
    "an edit of its strip": [(node) => (node.id === "strip" ? { ...node, gamma: 2 } : node), "nodes"],
    "an edit of its area": [(node) => (node.id === "room" ? { ...node, name: "Hall" } : node), "nodes"],
  };
  for (const [what, [edit, type]] of Object.entries(DEPLOYS)) {
    it(`keep an override and its deadline through ${what}`, async () => {
      const flow = await start({ occupancy: { area: "room" }, button: {} });
      const state = () => flow.node("room").held.controls[0];
      await flow.tell("occupancy", { payload: true });
      await flow.tell("button", { payload: "single" });
      const before = state();
      await flow.redeploy(edit, type);
      assert.deepEqual([before.state, state().state], ["overridden", "overridden"]);
      assert.ok(Math.abs(state().until - before.until) < 1000);
      await shows(flow, "000000000000");
    });
  }

  it("leave the light alone once deleted, and start afresh when they return", async () => {
    const flow = await start({ occupancy: {} });
    await flow.tell("occupancy", { payload: { occupancy: true } });
    await flow.redeploy((node) => (node.id === "occupancy" ? [] : node), "nodes");
    assert.deepEqual(flow.strip().controls, []);
    await shows(flow, "ffffffffffff");
    await flow.redeploy();
    assert.equal(flow.strip().controls[0].state, "overridden");
  });
});
