const assert = require("node:assert/strict");
const path = require("node:path");
const { block, scratchDirectories, stop } = require("./store/scratch");
const { i2cRig, iseledRig, pwmRig } = require("./support/rig");

const [RED, BLUE, BLACK] = [
  [255, 0, 0],
  [0, 0, 255],
  [0, 0, 0],
];

describe("scenes", () => {
  const scratch = scratchDirectories();
  const open = (count, directory) => pwmRig({ directory, strips: [{ id: "s", count, restore: false }] });

  for (const [family, rig] of Object.entries({ pwm: pwmRig, iseled: iseledRig, i2c: i2cRig })) {
    it(`bring back colour and brightness on ${family}`, async () => {
      const { strip, run } = await rig();
      await run(Promise.all([strip.paint("red"), strip.dim(50)]));
      const picture = strip.picture();
      await strip.scenes.save("Evening");
      await run(Promise.all([strip.paint("blue"), strip.dim("off")]));
      assert.equal(await run(strip.scenes.recall("Evening")), "sent");
      assert.deepEqual(strip.state(), { on: true, brightness: 50, color: "#ff0000", mixed: false });
      assert.deepEqual(strip.picture(), picture);
    });
  }

  it("darken pixels that had no colour when they were saved", async () => {
    const { strip, run, shown } = await open(2);
    await run(strip.paint("red", { target: 0 }));
    await strip.scenes.save("reading");
    await run(strip.paint("blue"));
    await run(strip.scenes.recall("reading"));
    assert.deepEqual(shown(2), [RED, BLACK]);
  });

  it("hold the end of a fade, and are reached over the recall's fade", async () => {
    const { strip, run, clock, shown } = await open(1);
    void strip.paint([200, 0, 0], { fade: "1h" });
    await strip.scenes.save("a");
    await run(strip.paint([100, 0, 0]));
    const recalled = strip.scenes.recall("a", { fade: "10s" });
    await clock.advance(5000);
    assert.deepEqual(shown(1), [[150, 0, 0]]);
    assert.equal(await run(recalled), "sent");
    assert.deepEqual(shown(1), [[200, 0, 0]]);
  });

  for (const gamma of [1, 2.2]) {
    it(`fade between a night light and darkness with no flash, at gamma ${gamma}`, async () => {
      const { strip, run, cable, shown } = await pwmRig({ strips: [{ count: 1, gamma }] });
      await strip.scenes.save("dark");
      await run(Promise.all([strip.paint("white"), strip.dim(4)]));
      await strip.scenes.save("night");
      for (const [name, end] of [
        ["dark", 0],
        ["night", 10],
      ]) {
        cable.take();
        await run(strip.scenes.recall(name, { fade: 1000 }));
        const reds = cable.writes.map(({ bytes }) => bytes[2]);
        assert.ok(reds.length >= 9 && Math.max(...reds) <= 10, `${name}: ${reds}`);
        assert.deepEqual(shown(1), [[end, end, end]]);
      }
    });
  }

  it("can be recalled in the tick that saves them", async () => {
    const { strip, run, shown } = await open(1, scratch());
    void strip.paint("red");
    const saved = strip.scenes.save("a");
    void strip.paint("blue");
    await run(strip.scenes.recall("a"));
    await saved;
    assert.deepEqual(shown(1), [RED]);
  });

  it("are deferred while the link is down, and follow it back", async () => {
    const { strip, run, cable, clock, shown } = await open(1);
    await run(strip.paint("red"));
    await strip.scenes.save("a");
    await run(strip.paint("blue"));
    cable.unplug();
    await clock.advance(10);
    assert.equal(await run(strip.scenes.recall("a")), "deferred");
    cable.replug();
    await clock.advance(3000);
    assert.deepEqual(shown(1), [RED]);
  });

  it("fit a strip that has shrunk, and then grown", async () => {
    const directory = scratch();
    let rig = await open(2, directory);
    await rig.run(rig.strip.paint(["red", "blue"]));
    await rig.strip.scenes.save("a");
    for (const [count, expected] of [
      [1, [RED, BLACK, BLACK]],
      [3, [RED, BLUE, BLACK]],
    ]) {
      await stop(rig);
      rig = await open(count, directory);
      await rig.run(rig.strip.paint("white"));
      await rig.run(rig.strip.scenes.recall("a"));
      await rig.strip.scenes.save("another");
      assert.deepEqual(rig.shown(3), expected);
    }
  });

  it("take any text as a name, through a restart", async () => {
    const names = ["__proto__", "constructor", "../x", "<img src=x>", "10", "0", "Küche 💡", "x".repeat(64)];
    const directory = scratch();
    const first = await open(1, directory);
    await Promise.all(names.map((name) => first.strip.scenes.save(name)));
    await stop(first);
    const { strip, run } = await open(1, directory);
    assert.deepEqual(strip.scenes.list(), names);
    for (const name of [" __PROTO__ ", 0, 10, "KU\u0308CHE 💡"])
      assert.equal(await run(strip.scenes.recall(name)), "sent");
    await assert.rejects(
      strip.scenes.recall("toString"),
      /no scene "toString": its scenes are "__proto__", /,
    );
  });

  it("refuse a bad name or fade, and change nothing", async () => {
    const { strip, run, cable, clock } = await open(1);
    for (const name of [undefined, "  ", "x".repeat(65), true, NaN, {}, ["a"]]) {
      await assert.rejects(strip.scenes.save(name), {
        code: "INVALID_INPUT",
        message: /up to 64 characters/,
      });
    }
    await assert.rejects(strip.scenes.delete("a"), /it has none yet/);
    await strip.scenes.save("a");
    await run(strip.paint("red"));
    cable.take();
    await assert.rejects(strip.scenes.recall("a", { fade: "slow" }), /fade must be/);
    await clock.advance(100);
    assert.deepEqual([cable.take(), strip.state().color], [[], "#ff0000"]);
  });

  it("stop at 100, where one can still be replaced", async () => {
    const { scenes } = (await open(1)).strip;
    for (let i = 0; i < 100; i++) await scenes.save(`scene ${i}`);
    await assert.rejects(scenes.save("more"), /holds 100 scenes, so delete one/);
    await scenes.save("SCENE 0");
    assert.deepEqual([scenes.list()[0], scenes.list().length], ["SCENE 0", 100]);
  });

  it("roll back every edit that cannot be written", async () => {
    const directory = path.join(scratch(), "ledbus");
    const rig = await open(1, directory);
    const { strip, run, shown } = rig;
    const { scenes } = strip;
    await run(strip.paint("red"));
    await Promise.all([scenes.save("a"), scenes.save("b")]);
    await run(strip.paint("blue"));

    const unblock = block(directory);
    const edits = [scenes.save("a"), scenes.delete("b"), scenes.save("c")];
    // These go into a second write.
    await Promise.resolve();
    edits.push(scenes.save("a"), scenes.delete("c"), scenes.save("d"));
    await Promise.all(
      edits.map((edit) => assert.rejects(edit, { code: "HARDWARE", message: /cannot write .*s\.json: E/ })),
    );
    assert.deepEqual(scenes.list(), ["a", "b"]);
    await run(scenes.recall("a"));
    assert.deepEqual(shown(1), [RED]);

    unblock();
    await stop(rig);
    assert.deepEqual((await open(1, directory)).strip.scenes.list(), ["a", "b"]);
  });

  it("show no old colour when they fade in from the dark in the tick that stops an effect", async () => {
    const { strip, run, bus } = await pwmRig({ strips: [{ count: 1 }] });
    await run(strip.paint("blue"));
    await strip.scenes.save("blue");
    await run(Promise.all([strip.paint("red"), strip.dim("off"), strip.effects.start("solid")]));
    const reds = new Set();
    bus.onPacket = (_, [lamp]) => reds.add(lamp.outputs[0]);
    await run(Promise.all([strip.effects.stop(), strip.scenes.recall("blue", { fade: "1s" })]));
    assert.deepEqual([[...reds], bus.lamps[0].outputs], [[0], [0, 0, 255]]);
  });

  it("make no jump in the dimmer under an effect that starts in the same tick", async () => {
    const { strip, run, clock, shown } = await pwmRig({ strips: [{ count: 1 }] });
    await run(strip.paint("blue"));
    await strip.scenes.save("blue");
    await run(Promise.all([strip.paint("black"), strip.dim(20)]));
    void strip.effects.start("solid");
    void strip.scenes.recall("blue", { fade: "100s" });
    await clock.advance(50);
    assert.deepEqual(shown(1), [[51, 51, 51]]);
  });
});
