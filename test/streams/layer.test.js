const assert = require("node:assert/strict");
const { Area } = require("../../dist/lib");
const { iseledRig, pwmRig } = require("../support/rig");
const { artDmx, ddp, sacn } = require("./packets");
const { closeAll, hexOf, openStream, ramp, ROOM, streamRig } = require("./rig");

describe("a stream as a layer", () => {
  afterEach(closeAll);

  it("lies under an alarm that came first, and over a room's light that changes meanwhile", async () => {
    const { hear, light, strip, run } = await streamRig({ timeout: "1min" });
    await run(strip.effects.start("solid", { color: "red", target: 0 }));
    hear(ddp([1, 1, 1, 1, 1, 1]));
    await run(strip.paint("blue"));
    assert.equal(await light(), "ff0000 010101");
    assert.deepEqual(
      strip.layers.map(({ effect, priority }) => [effect, priority]),
      [
        ["solid", 1],
        ["stream", 0],
      ],
    );
    await run(strip.effects.start("solid", { color: "red", priority: 9 }));
    hear(ddp([2, 2, 2, 2, 2, 2]));
    await light();
    hear(ddp([3, 3, 3, 3, 3, 3]));
    await run(strip.effects.stop({ priority: "all" }));
    assert.equal(await light(), "030303 030303");
    assert.deepEqual([await light(61_000), strip.layers], ["0000ff 0000ff", []]);
  });

  it("covers an effect of lower priority", async () => {
    const { hear, light, strip, run } = await streamRig({ priority: 2, target: "1" });
    hear(ddp([1, 2, 3]));
    await run(strip.effects.start("solid", { color: "red" }));
    assert.equal(await light(), "ff0000 010203");
  });

  it("follows the dimmer unless told not to", async () => {
    const { hear, light, strip, run, place } = await streamRig({});
    await run(strip.dim(50));
    hear(ddp([200, 100, 0]));
    assert.equal(await light(), "643200 000000");
    place({ ignoreDimmer: true });
    assert.equal(await light(), "c86400 000000");
  });

  it("is held to the power limit", async () => {
    const { hear, light, strip } = await streamRig(
      { ignoreDimmer: true },
      { count: 20, limitMilliamps: 300 },
    );
    hear(ddp(Array(60).fill(255)));
    await light();
    assert.ok(strip.limited);
    assert.ok(strip.milliamps > 250 && strip.milliamps <= 300, `${strip.milliamps} mA`);
  });

  it("builds no backlog on a bus that is 8 times too slow", async () => {
    const { strip, clock, shown, cable } = await pwmRig({ strips: [{ count: 32 }] });
    const { hear } = await openStream(strip, {});
    for (let n = 0; n < 200; n++) {
      hear(ddp(ramp(96, n)));
      await clock.advance(25);
    }
    // One frame of 32 lamps takes 200 ms at 9600 baud.
    await clock.advance(220);
    assert.deepEqual(shown(32).flat(), ramp(96, 199));
    cable.take();
    await clock.advance(1000);
    assert.deepEqual(cable.take(), []);
  });

  it("draws a repeated picture once, and a flood no more often than an effect", async () => {
    const { hear, light, strip } = await streamRig({});
    const framesFor = async (levelOf) => {
      const before = strip.surface.lane.gap.version;
      for (let n = 0; n < 160; n++) {
        hear(ddp([levelOf(n), 0, 0]));
        await light(1);
      }
      return strip.surface.lane.gap.version - before;
    };
    assert.equal(await framesFor(() => 255), 1);
    assert.ok((await framesFor((n) => n)) <= 11);
    assert.equal(await light(), "9f0000 000000");
  });

  it("runs across an area in its order, and keeps each pixel's channels when a member goes", async () => {
    const { strips, clock } = await iseledRig({ strips: [{ count: 2 }, { count: 2, channel: 1 }] });
    const [a, b] = strips;
    const area = new Area({ members: [{ strip: a, target: 1 }, { strip: b }, { strip: a, target: 0 }] });
    const { hear, place } = await openStream(area, { protocol: "sacn" });
    const greys = (...levels) => levels.flatMap((level) => [level, level, level]);
    hear(sacn(greys(1, 2, 3, 4)));
    await clock.advance(100);
    assert.deepEqual([hexOf(a.picture()), hexOf(b.picture())], ["040404 010101", "020202 030303"]);
    assert.equal(area.layers.length, 1);
    await clock.run(b.close());
    place();
    hear(sacn(greys(5, 6, 7, 8), { sequence: 1 }));
    await clock.advance(100);
    assert.equal(hexOf(a.picture()), "080808 050505");
  });

  it("keeps its picture and its source under new settings, for one time-out if the sender does not follow", async () => {
    const { hear, light, place, sources } = await streamRig({ protocol: "sacn" });
    hear(sacn([1, 2, 3, 4, 5, 6]));
    place({ order: "bgr" });
    assert.deepEqual([await light(2000), sources()], ["010203 040506", ["desk"]]);
    hear(sacn([1, 2, 3, 4, 5, 6]));
    assert.deepEqual([await light(2000), sources()], ["030201 060504", ["desk"]]);
    assert.deepEqual([await light(600), sources()], [`${ROOM} ${ROOM}`, []]);
    hear(sacn([1, 2, 3, 4, 5, 6]));
    place({ universe: 2 });
    assert.equal(await light(2400), "030201 060504");
    assert.deepEqual([await light(200), sources()], [`${ROOM} ${ROOM}`, []]);
  });

  it("does not keep the picture or the source of old settings for a long time-out", async () => {
    const { hear, light, place, sources } = await streamRig({ protocol: "sacn", timeout: "12h" });
    hear(sacn([1, 2, 3, 4, 5, 6]));
    place({ universe: 2 });
    assert.deepEqual([await light(2600), sources()], [`${ROOM} ${ROOM}`, []]);
    hear(sacn([1, 2, 3, 4, 5, 6], { universe: 2 }));
    place();
    hear(sacn([7, 7, 7, 8, 8, 8]));
    assert.deepEqual([await light(60_000), sources()], ["070707 080808", ["desk"]]);
    hear(sacn([], { sequence: 1, flags: 0x40 }));
    assert.deepEqual([await light(), sources()], [`${ROOM} ${ROOM}`, []]);
  });

  for (const [protocol, packet] of Object.entries({ ddp, sacn, artnet: artDmx })) {
    it(`drops the picture of a sender that is no longer allowed, and no other, on ${protocol}`, async () => {
      const { hear, light, place, stream } = await streamRig({ protocol, timeout: "12h" });
      for (const more of [{}, { order: "bgr" }]) {
        place();
        hear(packet([1, 2, 3, 4, 5, 6]), "127.0.0.5");
        place({ allow: "127.0.0.5" });
        assert.equal(await light(), "010203 040506");
        const [source] = stream.sources;
        place({ allow: "127.0.0.6", ...more });
        assert.deepEqual([await light(), source.ended], [`${ROOM} ${ROOM}`, "not allowed"]);
      }
    });
  }

  it("leaves no timer and no layer when it closes", async () => {
    const { hear, light, stream, clock, place } = await streamRig({});
    stream.close();
    await light();
    const idle = clock.pendingTimers;
    place();
    hear(ddp([1, 2, 3]));
    hear(ddp([1, 2, 3], { flags: 0x40 }));
    stream.close();
    assert.deepEqual([await light(), clock.pendingTimers], [`${ROOM} ${ROOM}`, idle]);
  });
});
