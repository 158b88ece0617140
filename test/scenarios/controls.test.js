// A room's controls in a real Node-RED that loses its power, with the lamps behind serialport.
const assert = require("node:assert/strict");
const fs = require("node:fs");
const path = require("node:path");
const { systemClock } = require("../../dist/lib/core/clock");
const { SimulatedPwmBus } = require("../../dist/lib/families/pwm/simulator");
const { makeUserDir } = require("../support/node-red");
const { openPty } = require("../support/pty");
const { action, eventually, flowOf, ON_TAB, scenarios, startRuntime } = require("./support/runtime");

const sensor = (id, payload, to) => ({
  id,
  ...ON_TAB,
  type: "inject",
  props: [{ p: "payload", v: JSON.stringify(payload), vt: "json" }],
  wires: [[to]],
});

scenarios("a room run by its sensors", () => {
  let pty, lamps, red, userDir;

  before(async () => {
    userDir = makeUserDir();
    lamps = new SimulatedPwmBus(systemClock, 9600);
    lamps.addLamp(0);
    pty = await openPty();
    pty.on("data", (bytes) => lamps.receive(bytes));
  });

  after(async () => {
    await red?.stop();
    await pty?.close();
    fs.rmSync(userDir, { recursive: true, force: true });
  });

  const level = () => Math.max(...lamps.lamps[0].outputs);
  const tell = (id) => red.post(`/inject/${id}`, {});
  const state = async () =>
    (await red.messages()).findLast(({ topic }) => topic === "occupancy")?.payload.state;

  function stored() {
    const file = path.join(userDir, "ledbus/room.json");
    const { controls = [] } = fs.existsSync(file) ? JSON.parse(fs.readFileSync(file, "utf8")) : {};
    return controls.find(({ kind }) => kind === "occupancy")?.memory.phase;
  }

  async function cutPower(phase) {
    await eventually(stored, phase);
    await red.stop("SIGKILL");
    red = await startRuntime({ userDir, flows: null });
  }

  it("keeps a person's dark, and switches off what was on, across power cuts", async () => {
    const flows = flowOf(
      { id: "bus", type: "ledbus-interface", protocol: "pwm", connection: "serial", path: pty.path },
      { id: "lamps", type: "ledbus-strip", interface: "bus", count: 1, onColor: "white" },
      { id: "room", type: "ledbus-area", name: "Room", members: [{ strip: "lamps" }] },
      action("occupancy", "occupancy", undefined, { area: "room", hold: "3s", warning: "1s" }),
      action("button", "button", undefined, { area: "room" }),
      sensor("comes", { occupancy: true }, "occupancy"),
      sensor("leaves", { occupancy: false }, "occupancy"),
      sensor("taps", { action: "single" }, "button"),
    );
    red = await startRuntime({ userDir, flows });
    await tell("comes");
    await eventually(level, 255);
    await tell("taps");
    await eventually(level, 0);

    await cutPower("overridden");
    await tell("comes");
    await eventually(state, "overridden");
    await tell("leaves");
    await eventually(state, "standby");
    assert.equal(level(), 0);

    await tell("comes");
    await eventually(level, 255);
    await cutPower("on");
    await eventually(state, "occupied");
    await tell("leaves");
    await eventually(level, 0);
    assert.deepEqual(red.logged(/\[(error|warn)\].*ledbus/), []);
  });
});
