const assert = require("node:assert/strict");
const fc = require("fast-check");
const { Area, LedbusError, Missing } = require("../../dist/lib");
const { defaultsOf, Playback } = require("../../dist/lib/light/effects/playback");
const { configure, EFFECTS } = require("../../dist/lib/light/effects/table");
const { pwmRig } = require("../support/rig");
const { openFloor } = require("./floor");

const solid = (lighting, color, options) => lighting.effects.start("solid", { color, ...options });

describe("layers on an area", () => {
  it("are one picture: any stretch of any effect is that stretch of the whole", () => {
    const cases = fc.record({
      name: fc.constantFrom(...Object.keys(EFFECTS)),
      direction: fc.constantFrom("forward", "reverse"),
      before: fc.nat(20),
      length: fc.integer({ min: 1, max: 20 }),
      after: fc.nat(20),
      atMs: fc.nat(10_000),
    });
    const property = fc.property(cases, ({ name, direction, before, length, after, atMs }) => {
      const count = before + length + after;
      const playback = new Playback(EFFECTS[name], 0);
      playback.wallClock = () => new Date(2026, 0, 1, 9);
      playback.fit(count);
      const settings = configure(EFFECTS[name], defaultsOf(EFFECTS[name]), { direction });
      for (const reading of [10, 90, 60]) playback.follow(0, settings, reading);
      const [whole, part] = [new Float32Array(3 * count), new Float32Array(3 * length)];
      assert.equal(playback.draw(atMs, part, { count, first: before }), playback.draw(atMs, whole));
      assert.deepEqual(part, whole.subarray(3 * before, 3 * (before + length)));
    });
    fc.assert(property, { numRuns: 1000 });
  });

  it("show one comet along the corridor, which passes from the chain to the lamps", async () => {
    const { corridor, outputs, clock } = await openFloor();
    void corridor.effects.start("comet", { color: "red", size: 1, speed: 0.25 });
    const heads = [];
    for (let ms = 0; ms < 7000; ms += 100) {
      await clock.advance(100);
      const [chain, lamps] = outputs();
      const bright = [...chain.slice(4), lamps[3], lamps[2]].flatMap(([red], position) =>
        red > 160 ? position : [],
      );
      assert.ok(bright.length <= 1, `heads at ${bright}`);
      if (bright.length > 0 && heads.at(-1) !== bright[0]) heads.push(bright[0]);
    }
    assert.deepEqual(heads, [0, 1, 2, 3, 4, 5]);
  });

  it("follow the area's order where it returns to a strip", async () => {
    const {
      strips: [a, b],
      run,
      shown,
    } = await pwmRig({ strips: [{ count: 2 }, { address: 2, count: 1 }] });
    const area = new Area({ members: [{ strip: a, target: 1 }, { strip: b }, { strip: a, target: 0 }] });
    await run(area.effects.start("gradient", { colors: ["red", "lime", "blue"] }));
    assert.deepEqual(shown(3), [
      [0, 0, 255],
      [255, 0, 0],
      [0, 255, 0],
    ]);
  });

  it("share one order with the layers of strips: by priority, then the later", async () => {
    const { floor, meeting, chain, run, shown } = await openFloor();
    await run(
      Promise.all([
        solid(chain, "blue", { target: "2-5", priority: 2 }),
        solid(floor, "red"),
        solid(meeting, "lime"),
      ]),
    );
    assert.equal(shown(), "GGBBBBRR GGRR G");
    assert.deepEqual(
      chain.effects.running.map(({ priority, pixels }) => [priority, pixels]),
      [
        [1, [0, 1, 2, 3, 4, 5, 6, 7]],
        [1, [0, 1, 2, 3]],
        [2, [2, 3, 4, 5]],
      ],
    );
  });

  it("take the place of a layer on the same LEDs, wherever that was started", async () => {
    const { floor, meeting, run, clock, shown } = await openFloor();
    await run(solid(meeting, "red"));
    await run(solid(floor, "blue", { target: "meeting", duration: 100 }));
    assert.equal(meeting.effects.running.length, 1);
    await clock.advance(200);
    assert.equal(shown(), "........ .... .");
  });

  it("are stopped by whatever holds them wholly, and by nothing less", async () => {
    const { floor, meeting, chain, sign, run, shown } = await openFloor();
    await run(Promise.all([solid(meeting, "red"), solid(chain, "blue", { target: "6-7" })]));
    await run(Promise.all([sign.effects.stop(), floor.effects.stop({ target: "0-5" })]));
    assert.equal(shown(), "RRRR..BB RR.. R");
    assert.equal(await run(floor.effects.stop()), "sent");
    assert.equal(shown(), "........ .... .");
  });

  it("are neither stopped nor replaced by a room that only seems to hold them, while a member is missing", async () => {
    const { chain, lamps, run, clock, shown } = await openFloor();
    const hall = new Area({ members: [{ strip: chain }, { strip: lamps }] });
    await run(solid(hall, "red"));
    hall.update({
      members: [
        { strip: chain },
        { strip: new Missing("lamps", "Lamps", new LedbusError("INVALID_CONFIG", "gone")) },
      ],
    });
    await run(solid(chain, "blue"));
    await run(chain.effects.stop({ priority: "all" }));
    hall.update({ members: [{ strip: chain }, { strip: lamps }] });
    await clock.advance(100);
    assert.equal(shown(), "RRRRRRRR RRRR .");
  });

  it("are the same picture when rooms far apart share a strip", async () => {
    const {
      strips: [a, b, whole],
      run,
      shown,
    } = await pwmRig({ strips: [{ count: 6 }, { address: 6, count: 41 }, { address: 50, count: 47 }] });
    const on = (strip, target) => ({ strip, target });
    const area = new Area({ members: [on(a, "0-1"), on(b, "0-39"), on(a, "2-3"), on(b, 40), on(a, "4-5")] });
    await run(Promise.all([area, whole].map(({ effects }) => effects.start("gradient"))));
    const lamps = shown(47);
    const order = [0, 1, ...Array.from({ length: 40 }, (_, i) => 6 + i), 2, 3, 46, 4, 5];
    assert.deepEqual(
      order.map((address) => lamps[address]),
      shown(47, 50),
    );
  });

  it("move with the members: a strip that joins shows them, and one that leaves does not", async () => {
    const { floor, meeting, chain, lamps, run, clock, shown } = await openFloor();
    meeting.update({ members: [{ strip: chain, target: "desk" }] });
    await run(solid(floor, "red", { target: "meeting" }));
    meeting.update({ members: [{ strip: lamps, target: "0-1" }] });
    await clock.advance(100);
    assert.equal(shown(), "........ RR.. .");
  });

  it("end with their area, and leave the strips of an inner area that closes", async () => {
    const { floor, meeting, run, clock, shown } = await openFloor();
    await run(solid(floor, "red"));
    await meeting.close();
    await clock.advance(100);
    assert.equal(shown(), "....RRRR ..RR .");
    await floor.close();
    await clock.advance(100);
    assert.equal(shown(), "........ .... .");
  });

  it("start on no member if one has no room", async () => {
    const { meeting, sign, run, shown, clock } = await openFloor();
    await run(Promise.all(Array.from({ length: 256 }, (_, priority) => solid(sign, "blue", { priority }))));
    await assert.rejects(solid(meeting, "red", { priority: 500 }), /strip "Sign" already runs 256 layers/);
    await clock.advance(100);
    assert.equal(shown(), "........ .... B");
  });

  it("identify it, with its first pixel in red", async () => {
    const { corridor, run, shown } = await openFloor();
    await run(corridor.effects.identify());
    assert.equal(shown(), "....R~~~ ..~~ .");
  });
});
