// Network pixels in flows: every node, areas, the largest strip, and deploys in a real Node-RED.
const assert = require("node:assert/strict");
const fs = require("node:fs");
const os = require("node:os");
const path = require("node:path");
const { Area, LedInterface } = require("../../dist/lib");
const { overviewOf } = require("../../dist/nodes/admin/overview");
const { VirtualClock } = require("../support/clock");
const { deploy, undeploy } = require("../support/flow");
const { drivenFlow, freePort, startNodeRed } = require("../support/node-red");
const { udpDevice } = require("../support/udp");
const { until } = require("../support/wait");
const { bytesOf, frameOf, sacnData } = require("./out-rig");

const coloursOf = (strip) => new Set(Buffer.from(strip.picture()).toString("hex").match(/.{6}/g));
const shows = (strip, ...colours) =>
  until(() => [...coloursOf(strip)].join() === colours.join(), `the strip to show ${colours}`);

for (const protocol of ["ddp", "sacn", "artnet"]) {
  describe(`the nodes on a simulated ${protocol} device`, () => {
    afterEach(undeploy);
    const start = (nodes, extra) =>
      deploy({
        link: { protocol },
        strips: { strip: { count: 500, order: "grbw", volts: 5 } },
        nodes,
        extra,
      });

    it("colour, dim, keep scenes, run effects, report and read", async () => {
      const running = await start({
        "set-rgb": {},
        dim: {},
        scene: {},
        effect: {},
        monitor: {},
        "read-status": {},
      });
      const strip = running.strip();
      const send = async (id, msg, ...colours) => {
        const { error, payload } = await running.send(id, msg);
        assert.equal(error, undefined);
        if (colours.length > 0) await shows(strip, ...colours);
        return payload;
      };
      await send("set-rgb", { payload: "#ff8040", fade: 50 }, "ff8040");
      await send("dim", { payload: 50, target: "400-499" }, "ff8040", "804020");
      await send("scene", { action: "save", payload: "evening" });
      await send("set-rgb", { payload: "blue" }, "0000ff", "000080");
      await until(() => running.received.some(({ payload }) => payload?.color === "#0000ff"), "the monitor");
      await send("scene", { action: "recall", payload: "evening" }, "ff8040", "804020");
      await send("effect", { effect: "rainbow" });
      await until(() => coloursOf(strip).size > 400);
      await send("effect", { effect: "stop" }, "ff8040", "804020");
      assert.equal((await send("read-status", {})).ok, true);
      assert.ok(strip.energy().watts > 50);
    });

    it("follow an occupancy sensor and a button", async () => {
      const running = await start({ occupancy: { level: 80, hold: 50, warning: 0 }, button: {} });
      for (const [id, payload, colour] of [
        ["occupancy", true, "cccccc"],
        ["occupancy", false, "000000"],
        ["button", "double", "ffffff"],
        ["button", "single", "000000"],
      ]) {
        running.node(id).receive({ payload });
        await shows(running.strip(), colour);
      }
    });

    it("dim under constant light", async () => {
      const running = await start({ "set-rgb": {}, "constant-light": { setpoint: 500 } });
      await running.send("set-rgb", { payload: "white" });
      await until(() => {
        running.node("constant-light").receive({ payload: 2000 });
        return running.strip().picture()[0] < 255;
      }, "less light");
    });

    it("show a stream that comes in over DDP", async () => {
      const port = await freePort();
      const running = await start({ stream: { protocol: "ddp", bind: "127.0.0.2", port } });
      const sender = await udpDevice();
      await until(() => {
        sender.socket.send(bytesOf("41 01 0b 01 00000000 0003 ff8040"), port, "127.0.0.2");
        return coloursOf(running.strip()).has("ff8040");
      }, "the stream's pixel").finally(sender.close);
    });

    it("share an area with an ISELED chain, within the power limit", async () => {
      const members = ["chain", "strip", "limited"].map((strip) => ({ strip }));
      const running = await start({ "set-rgb": { area: "room" }, "read-status": { area: "room" } }, [
        { id: "bridge", type: "ledbus-interface" },
        { id: "chain", type: "ledbus-strip", interface: "bridge", count: 2 },
        { id: "other", type: "ledbus-interface", protocol },
        { id: "limited", type: "ledbus-strip", interface: "other", count: 10, limitMilliamps: 100 },
        { id: "room", type: "ledbus-area", members },
      ]);
      assert.equal((await running.send("set-rgb", { payload: "red" })).ledbus.status, "sent");
      assert.deepEqual(
        members.map(({ strip }) => [...coloursOf(running.strip(strip))]),
        [["ff0000"], ["ff0000"], ["7f0000"]],
      );
      assert.equal((await running.send("read-status", {})).payload.ok, true);
    });

    it("say what only other hardware can do", async () => {
      const running = await start({
        command: {},
        calibrate: {},
        "i2c-current": {},
        "pwm-memory-transfer": {},
      });
      const payloads = {
        command: { command: "ping" },
        calibrate: {},
        "i2c-current": 5,
        "pwm-memory-transfer": 1,
      };
      for (const [id, payload] of Object.entries(payloads))
        assert.equal((await running.send(id, { payload })).ledbus.code, "UNSUPPORTED", id);
    });
  });
}

describe("a strip of 100,000 pixels", () => {
  const count = 100_000;

  it("takes targets, zones, areas and scenes, and keeps its light through a restart", async () => {
    const directory = fs.mkdtempSync(path.join(os.tmpdir(), "ledbus-"));
    const clock = new VirtualClock();
    const zones = [{ name: "far", target: "30000-99999" }];
    const open = () =>
      new LedInterface({ protocol: "sacn", clock, directory }).addStrip({ id: "wall", count, zones });
    const frame = frameOf(count);
    try {
      let strip = open();
      await clock.run(strip.paint(frame));
      await clock.run(strip.scenes.save("picture"));
      const area = new Area({ members: [{ strip, target: "99999-0" }] });
      await clock.run(area.paint("red", { target: "0-69999", fade: 50 }));
      await clock.run(strip.dim(50, { target: "far" }));
      assert.deepEqual(
        [...strip.picture().subarray(89_997, 90_003)],
        [...frame.subarray(89_997, 90_000), 128, 0, 0],
      );
      await clock.run(area.close());
      const site = {
        interfaces: { nodes: [] },
        strips: { nodes: [{ id: "wall", held: strip }] },
        areas: { nodes: [] },
      };
      assert.deepEqual(overviewOf(site).interfaces[0].strips[0].zones[0].runs, [[30_000, 99_999]]);

      const before = Buffer.from(strip.picture());
      await clock.run(strip.parent.close());
      strip = open();
      await clock.run(strip.ready());
      assert.ok(before.equals(strip.picture()));
      await clock.run(strip.scenes.recall("picture"));
      assert.ok(frame.equals(strip.picture()));
      await clock.run(strip.parent.close());
    } finally {
      fs.rmSync(directory, { recursive: true, force: true });
    }
  });
});

describe("sACN from a real Node-RED", () => {
  let device, server;
  after(async () => {
    await server?.stop();
    await device?.close();
  });

  it("is one unbroken stream through deploys of each type, and is terminated when Node-RED stops", async () => {
    device = await udpDevice();
    const flow = (name, gamma) =>
      drivenFlow({
        link: { name, protocol: "sacn", connection: "udp", host: device.host, port: device.port },
        strips: { strip: { count: 2, gamma } },
        nodes: { paint: { type: "set-rgb" } },
      });
    const sent = () => sacnData(device.received);
    server = await startNodeRed({ flows: flow("A", 1) });
    assert.equal((await server.send("paint", { payload: "red" })).ledbus.status, "sent");

    await server.deploy(flow("A", 1), "full");
    await server.deploy(flow("A", 2), "nodes");
    await server.deploy(flow("B", 2), "flows");
    // Past the time at which what the deploys left behind is ended.
    const before = sent().length;
    await until(() => sent().length > before + 4);
    assert.ok(sent().every(({ terminated }) => !terminated));

    await server.stop();
    await until(() => sent().filter(({ terminated }) => terminated).length === 3, "three terminated packets");
    assert.deepEqual(
      sent().map(({ cid, sequence, channels }) => [cid, sequence, channels.toString("hex", 0, 6)]),
      sent().map((_, i) => [sent()[0].cid, i % 256, "ff0000ff0000"]),
    );
    assert.doesNotMatch(server.log(), /\[(warn|error)\].*(ledbus|offline)/);
  });
});

describe("the status of a node on a network device", () => {
  afterEach(undeploy);

  it("is unconfirmed while the port is open, and red while it is closed", async () => {
    const device = await udpDevice({ host: "127.0.0.4" });
    const link = { protocol: "ddp", connection: "udp", host: device.host, port: device.port };
    const running = await deploy({ link, nodes: { "set-rgb": {} } });
    await running.send("set-rgb", { payload: "red" });
    await until(() => running.status("set-rgb")?.text === "port open, unconfirmed");
    await device.close();
    await until(() => running.status("set-rgb").text.startsWith("nothing listens on 127.0.0.4"));
    assert.equal(running.status("set-rgb").fill, "red");
  });
});
