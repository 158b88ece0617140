const assert = require("node:assert/strict");
const { openFloor } = require("./floor");

const listed = (lighting) => lighting.layers.map(({ effect, priority }) => `${effect} ${priority}`);

describe("the layers of a strip or an area", () => {
  let rig;
  beforeEach(async () => void (rig = await openFloor()));
  afterEach(() => rig.close());

  it("are all that cover any of its pixels, whoever started them, topmost first and each once", async () => {
    const { run, floor, meeting, corridor, chain, sign } = rig;
    assert.deepEqual(floor.layers, []);
    await run(floor.effects.start("solid", { priority: 900, duration: "1min", ignoreDimmer: true }));
    await run(chain.effects.start("rainbow", { target: "desk" }));
    await run(corridor.effects.start("comet"));

    assert.deepEqual(listed(floor), ["solid 900", "comet 1", "rainbow 1"]);
    assert.deepEqual(listed(chain), ["solid 900", "comet 1", "rainbow 1"]);
    assert.deepEqual(listed(meeting), ["solid 900", "rainbow 1"]);
    assert.deepEqual(listed(corridor), ["solid 900", "comet 1"]);
    assert.deepEqual(sign.layers, [floor.layers[0]]);
    const [{ ignoreDimmer, remainingMs }, comet] = floor.layers;
    assert.ok(ignoreDimmer && remainingMs > 59_000 && remainingMs <= 60_000);
    assert.equal(comet.remainingMs, undefined);

    await rig.clock.advance(60_000);
    await run(corridor.effects.stop());
    assert.deepEqual([listed(meeting), listed(corridor)], [["rainbow 1"], []]);
  });

  it("can be stopped one by one, from any light that they reach", async () => {
    const { run, floor, meeting, corridor, sign } = rig;
    await run(floor.effects.start("solid", { color: "red" }));
    await run(corridor.effects.start("solid", { color: "blue" }));
    const [blue, red] = floor.layers;
    await run(meeting.effects.stopLayer(blue.id));
    assert.equal(rig.shown(), "RRRRBBBB RRBB R");
    assert.equal(await run(sign.effects.stopLayer(red.id)), "sent");
    assert.equal(rig.shown(), "....BBBB ..BB .");
  });

  it("include Identify, but not an effect that paints the base light, which covers nothing", async () => {
    await rig.run(rig.floor.effects.start("daylight", { baseLight: true }));
    await rig.run(rig.sign.effects.identify());
    assert.deepEqual([listed(rig.meeting), listed(rig.corridor)], [["identify Infinity"], []]);
  });
});
