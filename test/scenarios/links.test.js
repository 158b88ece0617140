// Links and devices that fail under a running flow. No flow here does anything to bring the light back.
const assert = require("node:assert/strict");
const { setTimeout: sleep } = require("node:timers/promises");
const { Random } = require("../../dist/lib/core/random");
const { ERRNO } = require("../support/i2c");
const { until } = require("../support/wait");
const { COUNT, onEach, times } = require("./support/benches");
const { eventually, PATIENCE_MS, scenarios } = require("./support/runtime");
const { useSite } = require("./support/site");

const ISELED = ["iseledSerial", "iseledTcp"];
const PWM = ["pwmSerial", "pwmTcp"];
/** Without the refresh, only the reconnect itself can bring anything back. */
const NO_REFRESH = { refresh: 0 };
const READ_RED = { payload: { command: "readPwmRed" } };

const valuesOf = ({ payload }) => payload.devices.map(({ value }) => value);

scenarios("faults on a link", () => {
  const site = useSite();
  const send = (bench, type, msg) => site.red.send(bench.node(type), msg);
  const paint = (bench, payload) => send(bench, "set-rgb", { payload });
  const shows = (bench, look) => site.red.shows(bench.node("dim"), look);
  /** The log of a bench's config node, without its name. */
  const logOf = (bench, type = "interface") =>
    site.red.logged(new RegExp(bench.node(type))).map((line) => line.replace(/ \[.*?\]/, ""));
  const levelsOf = (bench) => logOf(bench).map((line) => line.slice(1, line.indexOf("]")));

  it("unplugged with the devices' power: light waits, jobs fail, and everything returns", async () => {
    const benches = await site.lit([...ISELED, ...PWM, "i2c"], NO_REFRESH);
    await onEach(benches, async (bench) => {
      await bench.unplug();
      bench.powerCycle();
      // An I2C bus gives no sign until it is used.
      await paint(bench, "lime");
      await shows(bench, "red ring");
      assert.equal((await paint(bench, "blue")).ledbus.status, "deferred");
      const command = { pwm: "softReset", iseled: "reset", i2c: "resetChip" }[bench.link.protocol];
      assert.equal((await send(bench, "command", { payload: { command } })).error.code, "OFFLINE");

      await bench.replug();
      await bench.holds("blue");
      await shows(bench, "green dot");
    });
  });

  it("unplugged in mid-packet: the half packet lights nothing, and the next is understood", async () => {
    await onEach(await site.lit([...ISELED, ...PWM], NO_REFRESH), async (bench) => {
      const unplugged = bench.unplugAt("toDevice", (bytes) => (bytes.length > 3 ? 3 : undefined));
      await Promise.all([paint(bench, "blue"), unplugged]);
      await shows(bench, "red ring");
      assert.deepEqual(bench.state(), bench.expected("red"));
      await bench.replug();
      await bench.holds("blue");
    });
  });

  it("unplugged in mid-read: the read fails, is not repeated, and the next gets its own answer", async () => {
    await onEach(await site.lit(ISELED, NO_REFRESH), async (bench) => {
      const unplugged = bench.unplugAt("toHost", (bytes) => bytes.length >> 1);
      const [{ error }] = await Promise.all([send(bench, "command", READ_RED), unplugged]);
      assert.match(error.code, /^(OFFLINE|TIMEOUT)$/);
      await paint(bench, "blue");
      await bench.replug();
      await bench.holds("blue");
      assert.deepEqual(valuesOf(await send(bench, "command", READ_RED)), Array(COUNT).fill(0));
      assert.equal(bench.chain.commands.readPwmRed, 2);
    });
  });

  it("unplugged in mid-store: the drivers leave memory mode, and the store is completed", async () => {
    const memoryMode = Buffer.from("81fe0401007c", "hex");
    await onEach(await site.lit(PWM, NO_REFRESH), async (bench) => {
      const unplugged = bench.unplugAt("toDevice", (bytes) => {
        const end = bytes.indexOf(memoryMode) + 2.5 * memoryMode.length;
        return bytes.includes(memoryMode) && bytes.length >= end ? end : undefined;
      });
      bench.memory = times(COUNT, (index) => [50, index, 0]);
      await Promise.all([bench.store(site.red), unplugged]);
      await until(() => bench.bus.lamps.every((lamp) => !lamp.direct), "memory mode");
      await paint(bench, "blue");
      await bench.replug();
      await bench.holds("blue");
    });
  });

  it("unplugged in mid-calibration: it fails, and the earlier calibration is put back", async () => {
    await onEach(await site.lit(ISELED, NO_REFRESH), async (bench) => {
      const begun = () => bench.chain.devices.some(({ registers }) => registers.currentGreen === 9);
      const unplugged = bench.unplugAt("toHost", () => (begun() ? 0 : undefined));
      const calibration = { payload: { currentGreen: 9, pwmMax: [2100, 2100, 2100] } };
      const [{ error }] = await Promise.all([send(bench, "calibrate", calibration), unplugged]);
      assert.match(error.message, /The earlier calibration stays/);
      await bench.replug();
      await bench.holds("red");
    });
  });

  it("hung up while data arrives: noticed each time, with no core left spinning", async () => {
    const benches = await site.lit(["pwmSerial", "pwmSerial", "pwmSerial", "pwmSerial", "iseledSerial"]);
    await onEach(benches, async (bench) => {
      const flood = setInterval(() => bench.far.write(Buffer.alloc(4096, 0x55)), 1);
      await paint(bench, "blue");
      await bench.unplug().finally(() => clearInterval(flood));
      await shows(bench, "red ring");
    });

    // A loop that spins makes tens of thousands of reads a second, or takes a whole core.
    const before = await site.red.ask("effort");
    await sleep(2000);
    const after = await site.red.ask("effort");
    const perMs = (name) => (after[name] - before[name]) / (after.timeMs - before.timeMs);
    assert.ok(perMs("reads") < 0.5 && perMs("cpuMs") < 0.5, JSON.stringify({ before, after }));
    const { descriptors } = await site.red.ask("resources");
    assert.deepEqual(
      descriptors.filter((target) => target.startsWith("/dev/pts")),
      [],
    );
    // The hang-up, and then the missing path, however often it was tried.
    for (const bench of benches) {
      await eventually(() => levelsOf(bench), ["info", "warn", "warn"]);
    }
  });

  it("a TCP server that crashes, and then turns clients away: one line in the log, and it returns", async () => {
    await onEach(await site.lit(["iseledTcp", "pwmTcp"], NO_REFRESH), async (bench) => {
      const { far } = bench;
      bench.toDevice = () => [];
      far.turnsAway = true;
      await far.unplug({ reset: true });
      await far.replug();
      bench.powerCycle();
      await until(() => far.connectionCount > 5, "five more attempts", PATIENCE_MS);
      const lines = logOf(bench).filter((line) => !/connected to|refused/.test(line));
      // The server may have been seen between its crash and its restart.
      assert.ok(lines.length === 1 || lines.length === 2, lines.join("\n"));

      bench.mend();
      far.turnsAway = false;
      await bench.holds("red");
    });
  });

  it("a TCP server that goes silent, or loses power without a reset: noticed where it can be", async () => {
    const benches = await site.lit(["iseledTcp", "iseledTcp", "pwmTcp", "pwmTcp"], { refresh: 1000 });
    const [mute, deadIseled, deadPwm, mutePwm] = benches;
    mute.far.goSilent();
    mutePwm.far.goSilent();
    deadIseled.far.dropPackets();
    deadPwm.far.dropPackets();
    for (const bench of benches) bench.powerCycle();

    await shows(mute, "red ring");
    assert.match(logOf(mute).at(-1), /no ledbus bridge answers/);
    // Only the old connections are dead, as when another server has taken the address.
    await onEach([deadIseled, deadPwm], (bench) => bench.holds("red"));
    assert.match(logOf(deadPwm)[1], /has acknowledged nothing/);
    // A server that takes bytes and drops them looks like any other on a bus that never answers.
    assert.equal(await shows(mutePwm, "green dot"), "port open, unconfirmed");
    assert.equal(mutePwm.far.connectionCount, 1);

    await onEach([mute, mutePwm], (bench) => {
      bench.far.resume();
      return bench.holds("red");
    });
  });

  it("a bridge that reboots is set up again, with or without its chain's power", async () => {
    await onEach(await site.lit([...ISELED, "firmware"]), async (bench) => {
      const reconnects = () => levelsOf(bench).filter((level) => level === "info").length - 1;
      await bench.bridge.reboot();
      await eventually(reconnects, 1);
      assert.match(logOf(bench)[1], /the bridge restarted/);
      await bench.holds("red");

      await Promise.all([bench.bridge.reboot(), bench.powerCycle()]);
      await bench.holds("red");
    });
  });

  it("a C bridge that is swapped for another gets light, calibration and groups", async () => {
    const [bench] = await site.lit(["firmware"], NO_REFRESH);
    await bench.unplug();
    await shows(bench, "red ring");
    await bench.replug();
    await bench.holds("red");

    const toGroup = { command: "setRgb", red: 0, green: 0, blue: 255, address: 4080 };
    await site.red.sent(bench.node("command"), { payload: toGroup });
    const lastTwo = async () => (await bench.bridge.pwm()).slice(-2).flat();
    await eventually(lastTwo, [2988, 0, 0, 0, 0, 2590]);
  });

  it("a silent power loss heals on every family, with the default settings", async () => {
    await onEach(await site.lit([...ISELED, "firmware", ...PWM, "i2c"]), async (bench) => {
      await bench.powerCycle();
      await bench.holds("red");
      assert.deepEqual(levelsOf(bench), ["info"]);
    });
  });

  it("replies in fragments, twice and among noise are each read once", async () => {
    await onEach(await site.lit(ISELED), async (bench) => {
      const random = new Random(1);
      const noise = () => Buffer.from(times(20, () => random.below(256)));
      bench.toHost = (bytes) => [noise(), ...Array.from(bytes, (byte) => [byte]), bytes, noise()];
      bench.toDevice = (bytes) => Array.from(bytes, (byte) => Buffer.of(byte));
      for (const [colour, value] of times(10, (i) => (i % 2 ? ["red", 2988] : ["blue", 0]))) {
        assert.equal((await paint(bench, colour)).ledbus.status, "sent");
        assert.deepEqual(valuesOf(await send(bench, "command", READ_RED)), Array(COUNT).fill(value));
      }
    });
  });

  it("bytes that noise damages or drops on their way out are made up for", async () => {
    await onEach(await site.lit([...ISELED, ...PWM], { refresh: 500 }), async (bench) => {
      for (const [colour, damage] of [
        ["lime", (bytes) => bytes.with(3, bytes[3] ^ 0x10)],
        ["blue", (bytes) => bytes.subarray(0, 4)],
      ]) {
        bench.toDevice = (bytes) => [bytes.length > 4 ? damage(Uint8Array.from(bytes)) : bytes];
        bench.far.clear();
        assert.equal((await paint(bench, colour)).error, undefined);
        await until(() => bench.far.received.length > 0, "bytes to damage");
        bench.mend();
        await bench.holds(colour);
      }
    });
  });

  it("a late reply is not taken for the next request's", async () => {
    await onEach(await site.lit(ISELED, NO_REFRESH), async (bench) => {
      const late = [];
      bench.toHost = (bytes) => (late.push(bytes), []);
      assert.equal((await send(bench, "command", READ_RED)).error.code, "TIMEOUT");
      bench.toHost = (bytes) => [...late, bytes];
      await paint(bench, "blue");
      assert.deepEqual(valuesOf(await send(bench, "command", READ_RED)), Array(COUNT).fill(0));
    });
  });

  it("a runtime that stalls for seconds is not taken for an I2C bus that hangs", async () => {
    const [bench] = await site.lit(["i2c"], NO_REFRESH);
    const msg = { payload: times(20, () => ({ command: "readRegisters" })) };
    const { error } = await site.red.ask("stall", { id: bench.node("command"), msg, durationMs: 3200 });
    assert.deepEqual([error?.message, levelsOf(bench)], [undefined, ["info"]]);
  });

  it("an I2C chip that vanishes is one fault in the log, and gets the newest light when it is back", async () => {
    const [bench] = await site.lit(["i2c"]);
    bench.rig.vanish(0x30);
    assert.match(await shows(bench, "red dot"), /no chip answers at 0x30 \(48\)/);
    assert.equal((await paint(bench, "blue")).error.code, "NACK");
    // Other adapters report the same with other numbers.
    for (const number of [ERRNO.ENXIO, ERRNO.EIO]) {
      bench.rig.fail(0x30, number);
      await until(() => bench.rig.transfers.some(({ errno }) => errno === number), "a retry");
    }

    bench.powerCycle();
    bench.rig.restore(0x30);
    await bench.holds("blue");
    await shows(bench, "green dot");
    await eventually(
      () => logOf(bench, "strip"),
      ["[warn] no chip answers at 0x30 (48): check its address, wiring and supply", "[info] no faults"],
    );
  });
});
