// One floor on real links, with default settings: the C bridge and PWM lamps through serialport, and signs through i2c-bus.
const assert = require("node:assert/strict");
const fs = require("node:fs");
const { systemClock } = require("../../dist/lib/core/clock");
const { SimulatedPwmBus } = require("../../dist/lib/families/pwm/simulator");
const { startBridge } = require("../support/firmware");
const { openI2cBus } = require("../support/i2c");
const { makeUserDir } = require("../support/node-red");
const { openPty } = require("../support/pty");
const { until } = require("../support/wait");
const { times } = require("./support/benches");
const { action, eventually, flowOf, scenarios, startRuntime } = require("./support/runtime");

const SIGNS = times(6, (i) => 0x30 + i);

const link = (id, rest) => ({ id, type: "ledbus-interface", ...rest });
const strip = (id, to, rest) => ({ id, type: "ledbus-strip", interface: to, ...rest });
const area = (id, name, members) => ({ id, type: "ledbus-area", name, members });
const on = (areaId, id, type, rest) => action(id, type, undefined, { area: areaId, ...rest });
const signs = (...numbers) => numbers.map((i) => ({ strip: `sign${i}` }));

/** One letter for the channels that are lit: R, G, B, "." for none and "~" for several. */
function letterOf(outputs) {
  const lit = [..."RGB"].filter((_, channel) => outputs[channel] > 0);
  return lit.length > 1 ? "~" : (lit[0] ?? ".");
}
/** As "60R 60." */
const runsOf = (pixels) =>
  pixels
    .map(letterOf)
    .join("")
    .replace(/(.)\1*/g, (run, letter) => `${run.length}${letter} `)
    .trim();

scenarios("a floor of two ISELED strips, 12 PWM lamps and six I2C signs", () => {
  let bridge, pty, lamps, i2c, red, userDir;

  const floor = (edit = (node) => node) =>
    flowOf(
      [
        link("bridge", { connection: "serial", path: bridge.path }),
        link("bus", { protocol: "pwm", connection: "serial", path: pty.path }),
        link("chips", { protocol: "i2c", connection: "i2c" }),
        strip("north", "bridge"),
        strip("south", "bridge", { channel: 1 }),
        strip("lamps", "bus", { name: "Ceiling", count: 12 }),
        ...SIGNS.map((address, i) => strip(`sign${i}`, "chips", { address })),
        area("floor", "Floor", [{ area: "meeting" }, { area: "corridor" }, { area: "office" }]),
        area("meeting", "Meeting", [
          { strip: "north", target: "0-39" },
          { strip: "lamps", target: "0-3" },
          ...signs(0),
        ]),
        area("corridor", "Corridor", [
          { strip: "north", target: "40-119" },
          { strip: "south", target: "119-60" },
          ...signs(1, 2),
        ]),
        area("office", "Office", [
          { strip: "south", target: "0-59" },
          { strip: "lamps", target: "4-11" },
          ...signs(3, 4, 5),
        ]),
        on("floor", "paint", "set-rgb"),
        on("floor", "dim", "dim"),
        on("floor", "alarm", "effect", {
          effect: "solid",
          color: "red",
          priority: 10,
          ignoreDimmer: true,
          keep: true,
        }),
        on("floor", "floor-scene", "scene"),
        on("floor", "health", "read-status"),
        on("meeting", "room-scene", "scene"),
        on("corridor", "comet", "effect", { effect: "comet", color: "lime", size: 6, speed: 0.5 }),
      ].flatMap(edit),
    );

  const outputs = async () => [
    await bridge.pwm(0),
    await bridge.pwm(1),
    lamps.lamps.map((lamp) => lamp.outputs),
    SIGNS.map((address) => i2c.milliamps(address)),
  ];
  const shows = (...runs) => eventually(async () => (await outputs()).map(runsOf), runs);
  const showsAll = (letter) => shows(...[120, 120, 12, 6].map((count) => count + letter));
  const start = async (flows) => (red = await startRuntime({ flows, userDir, env: i2c.env }));

  before(async () => {
    userDir = makeUserDir();
    [bridge, pty] = await Promise.all([startBridge({ chains: [120, 120] }), openPty()]);
    i2c = openI2cBus({ chips: SIGNS.map((address) => ({ address })) });
    lamps = new SimulatedPwmBus(systemClock);
    times(12, (address) => lamps.addLamp(address));
    pty.on("data", (bytes) => lamps.receive(bytes));
    await start(floor());
  });
  after(async () => {
    await red?.stop();
    await Promise.all([bridge.stop(), pty.close()]);
    i2c.close();
    fs.rmSync(userDir, { recursive: true });
  });

  it("lights on first contact with one node, and is healthy", async () => {
    await red.sent("paint", { payload: "red" });
    await showsAll("R");
    assert.deepEqual(
      SIGNS.map((address) => i2c.milliamps(address)[3]),
      times(6, () => 0),
    );
    const { payload } = await red.sent("health", {});
    assert.deepEqual(
      [payload.faults, payload.pixels.length, red.logged(/\[(warn|error)\] \[ledbus/)],
      [[], 258, []],
    );
  });

  it("has one node for the floor's scenes, and one for a room's", async () => {
    await red.sent("paint", { payload: "blue" });
    await red.sent("floor-scene", { action: "save", payload: "Night" });
    await red.sent("paint", { payload: "lime" });
    await red.sent("room-scene", { action: "save", payload: "Talk" });
    await red.sent("floor-scene", { payload: "Night" });
    await showsAll("B");
    await red.sent("room-scene", { payload: "Talk" });
    await shows("40G 80B", "120B", "4G 8B", "1G 5B");
  });

  it("has one node for a comet, which crosses from one strip to the next", async () => {
    await red.sent("paint", { payload: "black" });
    await red.sent("comet", {});
    const runs = async () => (await outputs()).slice(0, 2).map(runsOf).join(" | ");
    await until(
      async () => /^\d+\. \dG \d+\. \| 120\.$/.test(await runs()),
      "the comet on the first strip alone",
    );
    await until(
      async () => /^120\. \| \d+\. \dG \d+\.$/.test(await runs()),
      "the comet on the second strip alone",
    );
    await red.sent("comet", { payload: "stop" });
  });

  it("has one node for an alarm, which no deploy, restart or crash interrupts", async () => {
    await red.sent("paint", { payload: "blue" });
    await red.sent("alarm", {});
    await showsAll("R");
    const seen = new Set();
    lamps.onPacket = (_, all) => all.forEach((lamp) => seen.add(letterOf(lamp.outputs)));
    i2c.clear();
    const isSteady = async () => {
      // The lamps' packets are all out once a message beneath the alarm has been sent.
      await red.sent("paint", { payload: "blue" });
      await showsAll("R");
      assert.match(await red.shows("alarm", "green dot"), /^solid · /);
    };

    let revision = 0;
    for (const [type, kind] of [
      ["full"],
      ...["interface", "strip", "area", "effect"].map((each) => ["nodes", each]),
      ["flows", "area"],
    ]) {
      revision++;
      await red.deploy(
        floor((node) => (node.type === `ledbus-${kind}` ? { ...node, revision } : node)),
        type,
      );
      await isSteady();
    }
    for (const signal of ["SIGINT", "SIGKILL"]) {
      await red.stop(signal);
      await start(floor());
      await isSteady();
    }
    const enables = i2c.transfers.filter(({ type, register }) => type === "write" && register === 4);
    assert.deepEqual([[...seen], [...new Set(enables.map(({ value }) => value))]], [["R"], [0b01]]);
  });

  it("names a deleted member, lights the others, and gives it the alarm when it returns", async () => {
    await red.deploy(
      floor((node) => (node.id === "lamps" ? [] : node)),
      "nodes",
    );
    await shows("120R", "120R", "12B", "6R");
    const { error, ledbus } = await red.send("paint", { payload: "lime" });
    assert.match(error.message, /strip "Ceiling": it was deleted or disabled/);
    assert.deepEqual(
      ledbus.members.map(({ member, code }) => [member, code]),
      [['strip "Ceiling"', "INVALID_CONFIG"]],
    );
    assert.match(await red.shows("dim", "red dot"), /^strip "Ceiling"/);
    await red.deploy(floor(), "nodes");
    await showsAll("R");
  });

  it("ends the alarm when its node is disabled", async () => {
    await red.deploy(floor((node) => (node.id === "alarm" ? { ...node, d: true } : node)));
    await shows("120G", "120G", "12B", "6G");
  });
});
