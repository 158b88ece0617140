// What users of other LED and serial nodes run into. links, deploys and wiring have the rest.
const assert = require("node:assert/strict");
const fs = require("node:fs");
const path = require("node:path");
const { systemClock: clock } = require("../../dist/lib/core/clock");
const { SimulatedChain } = require("../../dist/lib/families/iseled/simulator");
const { COUNT, onEach, openBench, times } = require("./support/benches");
const { action, eventually, flowOf, scenarios, startRuntime } = require("./support/runtime");
const { useSite } = require("./support/site");

function tally(results) {
  const counts = {};
  for (const { ledbus } of results) {
    const outcome = ledbus.status ?? ledbus.code;
    counts[outcome] = (counts[outcome] ?? 0) + 1;
  }
  return counts;
}

scenarios("everyday use", () => {
  const site = useSite();

  it("takes text as numbers, 0 as off, and keeps the colour while off", async () => {
    await onEach(await site.lit(["iseledSerial", "pwmSerial", "i2c"]), async (bench) => {
      const sent = (type, payload) => site.red.sent(bench.node(type), { payload });
      await sent("set-rgb", ["0", "0", "255"]);
      await bench.holds("blue");
      for (const [off, on] of [
        [0, 100],
        ["0", "100"],
        ["off", "on"],
      ]) {
        await sent("dim", off);
        await bench.holds("black");
        await sent("dim", on);
        await bench.holds("blue");
      }
    });
  });

  it("fails only the missing chip's messages, and shows its address both ways", async () => {
    const { red } = site;
    const [bench] = await site.open("i2c");
    const strip = { id: "typo", type: "ledbus-strip", interface: bench.node("interface"), address: "30" };
    await red.deploy(flowOf(bench.nodes(), strip, action("absent", "set-rgb", "typo")));
    const [{ error }] = await Promise.all([red.send("absent", { payload: "red" }), bench.light(red, "blue")]);
    assert.equal(error.code, "NACK");
    assert.match(error.message, /0x1E \(30\).*Did you mean 0x30 \(48\)/i);
    await red.shows(bench.node("dim"), "green dot");
  });

  it("fails only the read of a chain that times out, and not its neighbour's", async () => {
    const { red } = site;
    const [bench] = await site.open("iseledSerial");
    const { bridge } = bench;
    bridge.chains[1] = new SimulatedChain({ length: 4, clock });
    const strip = { id: "other", type: "ledbus-strip", interface: bench.node("interface"), channel: 1 };
    await red.deploy(flowOf(bench.nodes({ link: { refresh: 0 } }), strip, action("cut", "command", "other")));
    const read = { payload: { command: "readTemp" } };
    await red.sent("cut", read);

    bridge.chains[1].cut(2);
    const [{ error }] = await Promise.all([
      red.send("cut", read),
      red.sent(bench.node("command"), read),
      bench.light(red, "blue"),
    ]);
    assert.equal(error.code, "TIMEOUT");
  });

  it("paces 9600 baud itself, since a pty and a socket take any amount at once", async () => {
    const { red } = site;
    const benches = await site.open("pwmSerial", "pwmTcp");
    await red.deploy(flowOf(benches.map((bench) => bench.nodes({ strip: { count: 128 } }))));
    await onEach(benches, async (bench) => {
      await red.shows(bench.node("dim"), "green dot");
      const startMs = performance.now();
      await red.sent(bench.node("set-rgb"), { payload: times(128, (i) => [i, 0, 0]) });
      // A busy machine can only make it longer.
      assert.ok(performance.now() - startMs >= 128 * 6.25);
    });
  });

  it("sends a flood of colours as its last, with few statuses and no old feedback", async () => {
    const { red } = site;
    const [bench] = await site.open("pwmSerial");
    const monitor = action("monitor", "monitor", bench.node("strip"), { connection: false, faults: false });
    await red.deploy(flowOf(bench.nodes({ link: { refresh: 0 } }), monitor));
    await bench.light(red, "red");
    await eventually(async () => (await red.messages()).at(-1).payload.color, "#ff0000");
    await red.ask("forget");
    bench.far.clear();

    // Every other one is bad, so that each would change the status.
    const flood = times(2000, (i) => ({ payload: i % 2 ? [0, 0, 255 - ((1999 - i) % 200)] : "no colour" }));
    const outcomes = tally(await red.sendAll(bench.node("set-rgb"), flood));
    assert.deepEqual(outcomes, { INVALID_INPUT: 1000, superseded: 999, sent: 1 });
    await bench.holds("blue");
    assert.equal(bench.far.received.length, 6 * COUNT);
    assert.ok((await red.statuses(bench.node("set-rgb"))).length < 100);
    await eventually(async () => (await red.messages()).map(({ payload }) => payload.color), ["#0000ff"]);
  });

  it("bounds a flood of jobs, and does not show green while they wait", async () => {
    const { red } = site;
    const [bench] = await site.lit(["iseledTcp"], { refresh: 0 });
    bench.far.goSilent();
    const reads = times(1500, () => ({ payload: { command: "readTemp" } }));
    const results = red.sendAll(bench.node("command"), reads);
    const isBusy = ({ fill, text }) => fill === "yellow" && /^\d+ jobs waiting$/.test(text);
    await eventually(async () => (await red.statuses(bench.node("command"))).some(isBusy), true);

    await bench.far.restart();
    const { QUEUE_FULL, OFFLINE, TIMEOUT = 0 } = tally(await results);
    assert.deepEqual([QUEUE_FULL, OFFLINE + TIMEOUT], [500, 1000]);
    await red.shows(bench.node("command"), "green dot");
  });
});

scenarios("a container with no i2c-bus, udevadm or stty", () => {
  let red, bench;
  before(async () => {
    bench = await openBench("iseledSerial");
    const preload = path.join(__dirname, "support/without-i2c-bus.js");
    red = await startRuntime({ env: { PATH: "", NODE_OPTIONS: `--require ${JSON.stringify(preload)}` } });
  });
  after(() => Promise.all([red.stop(), bench.close()]));

  it("drives a serial port and a simulated chip, and says what real I2C lacks", async () => {
    const chip = (id, connection) => [
      { id: `${id}-link`, type: "ledbus-interface", protocol: "i2c", connection },
      { id: `${id}-strip`, type: "ledbus-strip", interface: `${id}-link` },
      action(id, "set-rgb", `${id}-strip`),
    ];
    await red.deploy(flowOf(bench.nodes(), chip("real", "i2c"), chip("simulated", "simulator")));
    await bench.light(red, "red");
    await red.sent("simulated", { payload: "red" });
    const { error } = await red.send("real", { payload: "red" });
    assert.equal(error.code, "UNSUPPORTED");
    assert.match(error.message, /needs the i2c-bus module, which is not installed/);
  });

  it("lists ports by their device paths", async () => {
    const response = await fetch(`${red.url}/ledbus/serial-ports`);
    const listed = (await response.json()).map((port) => port.path);
    const present = fs.readdirSync("/dev").filter((name) => /^tty(S|USB|ACM)\d+$/.test(name));
    assert.equal(response.status, 200);
    assert.deepEqual(
      present.filter((name) => !listed.includes(`/dev/${name}`)),
      [],
    );
  });
});
