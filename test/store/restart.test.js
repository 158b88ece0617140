const assert = require("node:assert/strict");
const fs = require("node:fs");
const path = require("node:path");
const { i2cRig, iseledRig, pwmRig } = require("../support/rig");
const { until } = require("../support/wait");
const { block, scratchDirectories, stop } = require("./scratch");

const FORMAT_1 = fs.readFileSync(path.join(__dirname, "format-1.json"), "utf8");
const BLACK = [0, 0, 0];

describe("a strip's file", () => {
  const scratch = scratchDirectories();
  let directory, file;
  beforeEach(() => {
    directory = scratch();
    file = path.join(directory, "s.json");
  });

  /** Each start has new hardware, dark as after a power cut. */
  async function start(rig, options = { count: 3 }) {
    const started = await rig({ directory, strips: [{ id: "s", ...options }] });
    await started.clock.advance(1000);
    return started;
  }

  for (const [family, rig, size, outputs, dark, lit] of [
    ["pwm", pwmRig, { count: 1 }, (r) => r.shown(1)[0], BLACK, [51, 0, 0]],
    [
      "iseled",
      iseledRig,
      { count: 1 },
      (r) => r.pwm()[0].map((pwm) => pwm > 0),
      [false, false, false],
      [true, false, false],
    ],
    ["i2c", i2cRig, {}, (r) => r.milliamps(), [0, 0, 0, 0], [2, 0, 0, 0]],
  ]) {
    for (const restore of [true, false]) {
      it(`${restore ? "relights" : "with restore off, does not relight"} ${family} after a restart`, async () => {
        const before = await start(rig, size);
        await before.run(Promise.all([before.strip.paint("red"), before.strip.dim(20)]));
        const exact = rig === iseledRig && before.pwm();
        await stop(before);
        const after = await start(rig, { ...size, restore });
        assert.deepEqual(outputs(after), restore ? lit : dark);
        if (exact && restore) assert.deepEqual(after.pwm(), exact);
      });
    }
  }

  it("keeps a light off, with its level, and the end of a fade", async () => {
    const before = await start(pwmRig);
    void before.strip.paint("red", { fade: "1h" });
    void before.strip.dim(20);
    void before.strip.dim("off");
    await stop(before);
    const { strip, run, shown } = await start(pwmRig);
    assert.deepEqual(shown(1), [BLACK]);
    await run(strip.dim("on"));
    assert.deepEqual(shown(1), [[51, 0, 0]]);
  });

  it("brings PWM memories back", async () => {
    const before = await start(pwmRig);
    await before.run(before.strip.memories.store(4, "blue"));
    await stop(before);
    const { strip, run, shown } = await start(pwmRig);
    await run(strip.memories.transfer(4));
    assert.deepEqual(shown(3), Array(3).fill([0, 0, 255]));
  });

  for (const [restore, expected] of [
    [true, [24, 0.125, 0, 7.5]],
    [false, [0, 0, 0, 0]],
  ]) {
    it(`with restore ${restore}, starts I2C currents at ${expected}`, async () => {
      const before = await start(i2cRig, {});
      await before.run(before.strip.currents.set([24, 0.125, 0, 7.5]));
      await stop(before);
      assert.deepEqual((await start(i2cRig, { restore })).milliamps(), expected);
    });
  }

  it("is not made for a strip that was never used", async () => {
    await stop(await start(pwmRig));
    assert.deepEqual(fs.readdirSync(directory), []);
  });

  for (const [form, bytes] of Object.entries({
    "as written": FORMAT_1,
    "with a byte-order mark and CRLF": `\uFEFF${FORMAT_1.replaceAll("\n", "\r\n")}`,
    "as UTF-16": Buffer.from(`\uFEFF${FORMAT_1}`, "utf16le"),
    "as big-endian UTF-16": Buffer.from(`\uFEFF${FORMAT_1}`, "utf16le").swap16(),
    "with hex in capitals": FORMAT_1.replaceAll("ff80", "FF80"),
  })) {
    it(`opens in format 1, ${form}`, async () => {
      fs.writeFileSync(file, bytes);
      const { strip, run, shown } = await start(pwmRig);
      assert.deepEqual([strip.faults, shown(3)], [[], [[102, 51, 0], [102, 51, 0], BLACK]]);
      await run(strip.scenes.recall("Küche"));
      assert.deepEqual(shown(1), [[0, 0, 32]]);
      await run(strip.memories.transfer(3));
      assert.deepEqual(shown(2), [
        [255, 0, 0],
        [0, 255, 0],
      ]);
    });
  }

  for (const [damage, bytes, cause] of [
    ["is empty", "", /JSON/],
    ["was cut short", FORMAT_1.slice(0, 200), /JSON/],
    ["has a stray word", FORMAT_1.replace("[]", "none"), /^cannot read .*JSON.*flows$/],
    ["holds a list", "[]", /format version is undefined/],
    ["is of a newer format", FORMAT_1.replace('"version": 1', '"version": 2'), /format version is 2/],
    ["is in a code page", Buffer.from(FORMAT_1, "latin1"), /not UTF-8/],
    ["has a bad colour", FORMAT_1.replace("ff8000", "ff80zz"), /light: colors must be/],
    ["has a bad level", FORMAT_1.replace("[1, 1, 1]", "[1, 1, 9]"), /scenes: a level must be/],
    ["has a bad memory", FORMAT_1.replace("65280", "-1"), /pwmMemories: a colour must be/],
  ]) {
    it(`is kept and reported, while the lights work, if it ${damage}`, async () => {
      fs.writeFileSync(file, bytes);
      const rig = await start(pwmRig);
      const { strip, run, shown, clock } = rig;
      assert.deepEqual(
        strip.faults.map((fault) => fault.kind),
        ["storage"],
      );
      assert.match(strip.faults[0].text, cause);
      assert.equal(await run(strip.paint({ color: "blue", brightness: 255 })), "sent");
      assert.deepEqual(shown(1), [[0, 0, 255]]);
      await assert.rejects(strip.scenes.save("new"), { code: "INVALID_CONFIG", message: cause });
      await assert.rejects(strip.scenes.recall("new"), { code: "INVALID_CONFIG", message: cause });
      await clock.advance(60_000);
      await stop(rig);
      assert.deepEqual(fs.readFileSync(file), Buffer.from(bytes));
    });
  }

  it("has one owner: a second strip with its id is refused, until the first has closed", async () => {
    const first = await start(pwmRig, { name: "Hall" });
    await first.strip.scenes.save("Evening");
    const { link } = await pwmRig({ directory: path.join(directory, "."), strips: [{ address: 20 }] });
    assert.throws(() => link.addStrip({ id: "s" }), {
      code: "INVALID_CONFIG",
      message: /id "s" is already used by strip "Hall"/,
    });
    await stop(first);
    assert.deepEqual(link.addStrip({ id: "s" }).scenes.list(), ["Evening"]);
  });

  it("passes whole to a successor that does not wait for the close, and is not overwritten afterwards", async () => {
    const first = await start(pwmRig);
    void first.strip.paint("red");
    const saved = first.strip.scenes.save("Old");
    const closed = first.link.close(null);
    const second = await start(pwmRig);
    await second.strip.scenes.save("New");
    await first.run(Promise.all([saved, closed]));
    await stop(second);
    const { strip, shown } = await start(pwmRig);
    assert.deepEqual([strip.scenes.list(), shown(1)], [["Old", "New"], [[255, 0, 0]]]);
  });

  it("is reported if it cannot be opened at all", async () => {
    fs.mkdirSync(file);
    assert.match((await start(pwmRig)).strip.faults[0].text, /cannot read .*EISDIR/);
  });

  it("keeps sections of another family or a later release", async () => {
    fs.writeFileSync(file, FORMAT_1.replace("{", '{"future": [1], "__proto__": {"a": 2},'));
    const rig = await start(iseledRig);
    await rig.run(rig.strip.paint("blue"));
    await stop(rig);
    const stored = new Map(Object.entries(JSON.parse(fs.readFileSync(file, "utf8"))));
    assert.equal(stored.get("light").colors, "0000ff".repeat(3));
    assert.deepEqual([stored.get("future"), stored.get("__proto__")], [[1], { a: 2 }]);
    assert.deepEqual(stored.get("pwmMemories"), JSON.parse(FORMAT_1).pwmMemories);
  });

  it("reports a disk that cannot be written, and recovers unasked", async () => {
    const { strip, run, clock, shown } = await start(pwmRig);
    const unblock = block(directory);
    await run(strip.paint("red"));
    await clock.advance(2000);
    await until(() => strip.faults[0]?.kind === "storage");
    assert.equal(await run(strip.paint("blue")), "sent");
    assert.deepEqual(shown(1), [[0, 0, 255]]);
    await assert.rejects(strip.scenes.save("a"), /cannot write/);

    unblock();
    await clock.advance(30_000);
    await until(() => strip.faults.length === 0);
    assert.equal(JSON.parse(fs.readFileSync(file, "utf8")).light.colors, "0000ff".repeat(3));
  });
});
