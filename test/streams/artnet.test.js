const assert = require("node:assert/strict");
const { ART_SYNC, artDmx } = require("./packets");
const { closeAll, ROOM, streamRig } = require("./rig");

const [A, B, C] = ["127.0.0.5", "127.0.0.6", "127.0.0.7"];
const grey = (level, options) => artDmx(Array(6).fill(level), options);
const artNetRig = (settings) => streamRig({ protocol: "artnet", ...settings });

describe("an Art-Net stream", () => {
  afterEach(closeAll);

  it("counts universes on through a net, and takes WLED's odd lengths", async () => {
    const { hear, light } = await artNetRig({ universe: 0x1ff, channelsPerUniverse: 3 });
    hear(artDmx([1, 2, 3], { universe: 0x1ff }));
    hear(artDmx([4, 5, 6, 0], { universe: 0x200 }));
    hear(artDmx([9, 9, 9, 9], { universe: 0x0ff }));
    assert.equal(await light(), "010203 040506");
  });

  it("drops a packet that was overtaken, unless the sender does not count", async () => {
    const { hear, light, drops } = await artNetRig();
    const shown = [];
    for (const [i, sequence] of [255, 1, 254, 1, 0, 0, 250].entries()) {
      hear(grey(i, { sequence }));
      shown.push((await light())[1]);
    }
    assert.deepEqual([shown.join(""), drops()], ["0113456", { "out of sequence": 1 }]);
  });

  it("takes a sender that starts again after a silence as new, however long the time-out", async () => {
    const { hear, light, drops } = await artNetRig({ timeout: "12h" });
    hear(grey(1, { sequence: 5 }));
    await light(10_000);
    hear(grey(2, { sequence: 1 }));
    assert.deepEqual([await light(), drops()], ["020202 020202", {}]);
  });

  it("merges two senders by the highest level, and lets a third in when one has been silent for 10 s", async () => {
    const { hear, light, drops, sources } = await artNetRig();
    hear(artDmx([1, 9, 1, 9, 1, 9]), A);
    hear(grey(5), B);
    hear(grey(7), C);
    assert.deepEqual([await light(9900), drops()], ["050905 090509", { "too many sources": 1 }]);
    hear(grey(5), B);
    assert.equal(await light(200), "050505 050505");
    hear(grey(7), C);
    assert.deepEqual([await light(), sources()], ["070707 070707", [B, C]]);
    assert.equal(await light(10_000), `${ROOM} ${ROOM}`);
  });

  it("merges two inputs of one sender", async () => {
    const { hear, light } = await artNetRig();
    hear(grey(5));
    hear(grey(1, { physical: 1 }));
    assert.equal(await light(), "050505 050505");
  });

  it("waits for the sender's own ArtSync, until there has been none for 4 s", async () => {
    const { hear, light } = await artNetRig();
    hear(grey(1), A);
    hear(ART_SYNC, A);
    hear(grey(2), A);
    hear(ART_SYNC, B);
    assert.equal(await light(), "010101 010101");
    hear(ART_SYNC, A);
    await light(3900);
    hear(grey(3), A);
    assert.equal(await light(), "020202 020202");
    hear(grey(4), A);
    assert.equal(await light(), "040404 040404");
  });

  it("ignores ArtSync while it merges", async () => {
    const { hear, light } = await artNetRig();
    hear(grey(1), A);
    hear(ART_SYNC, A);
    hear(grey(1), B);
    hear(ART_SYNC, A);
    hear(grey(3), A);
    assert.equal(await light(), "030303 030303");
  });
});
