const assert = require("node:assert/strict");
const { ddp } = require("./packets");
const { closeAll, hexOf, ramp, ROOM, streamRig } = require("./rig");

/** 1000 pixels take three packets. */
const COUNT = 1000;
const SETTLED_MS = 500;

/** `optionsOf` gets each packet's index, its offset, and whether it is the last. */
function split(channels, size, optionsOf) {
  return Array.from({ length: Math.ceil(channels.length / size) }, (_, i) => {
    const isLast = (i + 1) * size >= channels.length;
    const usual = { offset: i * size, flags: isLast ? 0x41 : 0x40 };
    return ddp(channels.slice(i * size, (i + 1) * size), { ...usual, ...optionsOf(i, usual.offset, isLast) });
  });
}

/** Each turns the channels of frame `n` into packets. */
const SENDERS = {
  xLights: (channels, n) => split(channels, 1440, (i) => ({ type: 0, sequence: 1 + ((3 * n + i) % 15) })),
  "xLights, with packets that split pixels": (channels) => split(channels, 1000, () => ({ type: 0 })),
  "xLights in sync mode": (channels) => [
    ...split(channels, 1440, () => ({ type: 0, flags: 0x40 })),
    ddp([], { type: 0x80, sequence: 0 }),
  ],
  "LedFx, with one number a frame": (channels, n) => split(channels, 1440, () => ({ sequence: 1 + n })),
  "WLED, counting through 0": (channels, n) =>
    split(channels, 1440, (i) => ({ sequence: (14 + 3 * n + i) % 16 })),
  Hyperion: (channels, n) => split(channels, 1440, (i) => ({ type: 1, sequence: (15 + 3 * n + i) % 16 })),
  "a sender with timecodes": (channels) =>
    split(channels, 1440, (i, offset, isLast) => isLast && { flags: 0x51, timecode: [1, 2, 3, 4] }),
  "a sender that never pushes": (channels) => split(channels, 1440, () => ({ flags: 0x40 })),
};

describe("a DDP stream", () => {
  afterEach(closeAll);

  for (const [sender, packetsOf] of Object.entries(SENDERS)) {
    it(`shows the frames of ${sender}`, async () => {
      const { hear, light, drops } = await streamRig({}, { count: COUNT });
      for (const n of [0, 1]) {
        for (const packet of packetsOf(ramp(3 * COUNT, n), n)) hear(packet);
        assert.equal(await light(SETTLED_MS), hexOf(ramp(3 * COUNT, n)));
      }
      assert.deepEqual(drops(), {});
    });
  }

  it("keeps the pixels and the sender when FPP leaves out unchanged packets", async () => {
    const { hear, light } = await streamRig({});
    hear(ddp([1, 2, 3, 4, 5, 6], { type: 0 }));
    hear(ddp([7, 8, 9], { type: 0, offset: 3 }));
    assert.equal(await light(2000), "010203 070809");
    hear(ddp([9, 9, 9], { type: 0, offset: 600 }));
    assert.equal(await light(2000), "010203 070809");
  });

  it("finds its pixels among xLights' show-wide channel numbers, and takes the push of a later packet", async () => {
    const { hear, light, sources } = await streamRig({ offset: 70_000 });
    hear(ddp([9, 9, 9], { offset: 69_997 }));
    assert.deepEqual([await light(), sources()], [`${ROOM} ${ROOM}`, []]);
    hear(ddp([9, 9, 1, 2, 3, 4, 5, 6, 9], { offset: 69_998 }));
    assert.equal(await light(), "010203 040506");
    hear(ddp([7, 7, 7], { offset: 70_000, flags: 0x40 }));
    assert.equal(await light(), "010203 040506");
    hear(ddp([9, 9, 9], { offset: 2 ** 32 - 1 }));
    assert.equal(await light(), "070707 040506");
  });

  it("stops waiting for a push when the sender has stopped pushing", async () => {
    const { hear, light } = await streamRig({ timeout: "1min" });
    hear(ddp([1, 1, 1]));
    await light(2600);
    hear(ddp([2, 2, 2], { flags: 0x40 }));
    assert.equal(await light(), "020202 000000");
  });

  it("reads RGBW where the packet or the order says so, and adds the white", async () => {
    const { hear, light, place } = await streamRig({});
    hear(ddp([1, 2, 3, 16, 250, 0, 0, 16], { type: 0x1b }));
    assert.equal(await light(), "111213 ff1010");
    place({ order: "wgrb" });
    hear(ddp([16, 1, 2, 3, 0, 4, 5, 6], { type: 0 }));
    assert.equal(await light(), "121113 050406");
  });

  it("shows nothing that is for another destination or from storage", async () => {
    const { hear, light, drops } = await streamRig({});
    for (const options of [{ destination: 250 }, { destination: 254 }, { flags: 0x49 }, { flags: 0x45 }])
      hear(ddp([1, 2, 3], options));
    assert.deepEqual([await light(), drops()], [`${ROOM} ${ROOM}`, {}]);
    hear(ddp([1, 2, 3], { destination: 255 }));
    assert.equal(await light(), "010203 000000");
  });

  it("stays with the first sender until that falls silent, however long the time-out", async () => {
    const { hear, light, drops, sources } = await streamRig({ timeout: "1h" });
    hear(ddp([1, 1, 1, 1, 1, 1]), "127.0.0.5");
    hear(ddp([2, 2, 2]), "127.0.0.6");
    assert.deepEqual([await light(60_000), drops()], ["010101 010101", { "too many sources": 1 }]);
    hear(ddp([2, 2, 2]), "127.0.0.6");
    assert.deepEqual([await light(), sources()], ["020202 000000", ["127.0.0.6"]]);
  });

  it("gives the room its light back after 2.5 s of silence", async () => {
    const { hear, light, sources, stream } = await streamRig({});
    hear(ddp([1, 2, 3]));
    await light(2000);
    hear(ddp([1, 2, 3]));
    const [source] = stream.sources;
    assert.equal(await light(2490), "010203 000000");
    assert.deepEqual([await light(), sources(), source.ended], [`${ROOM} ${ROOM}`, [], "timeout"]);
  });
});
