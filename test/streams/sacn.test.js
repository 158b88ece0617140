const assert = require("node:assert/strict");
const { sacn, sacnSync } = require("./packets");
const { closeAll, hexOf, ramp, ROOM, streamRig } = require("./rig");

const [PREVIEW, TERMINATED, FORCE_SYNC] = [0x80, 0x40, 0x20];
const grey = (level, pixels = 2) => Array(3 * pixels).fill(level);

/** `send` numbers the packets of each source and universe. */
async function sacnRig(settings, strip) {
  const rig = await streamRig({ protocol: "sacn", ...settings }, strip);
  const counts = {};
  const send = (data, options = {}) => {
    const key = `${options.source ?? "desk"} ${options.universe ?? 1}`;
    rig.hear(sacn(data, { sequence: (counts[key] = (counts[key] ?? 0) + 1), ...options }));
  };
  return { ...rig, send };
}

describe("an sACN stream", () => {
  afterEach(closeAll);

  for (const [size, settings] of [
    [510, {}],
    [512, { channelsPerUniverse: 512 }],
    [510, { offset: 100 }],
  ]) {
    it(`runs across universes with ${JSON.stringify(settings)}`, async () => {
      const { send, light, stream } = await sacnRig({ universe: 300, ...settings }, { count: 400 });
      const channels = ramp(3 * size);
      // Senders fill what they do not use of a universe.
      const universe = (i) => [...channels.slice(i * size, (i + 1) * size), 99, 99].slice(0, 512);
      for (const i of [2, 0, 1]) send(universe(i), { universe: 300 + i });
      for (const other of [299, 303]) send(grey(9), { universe: other });
      assert.deepEqual(stream.universes, [300, 301, 302]);
      assert.equal(await light(300), hexOf(channels.slice(settings.offset).slice(0, 1200)));
    });
  }

  it("takes a source that starts again after a silence as new, however long the time-out", async () => {
    const { hear, light, drops } = await sacnRig({ timeout: "12h" });
    hear(sacn(grey(1), { sync: 7 }));
    hear(sacnSync(7));
    await light(2500);
    hear(sacn(grey(2), { sync: 7 }));
    assert.deepEqual([await light(), drops()], ["020202 020202", {}]);
  });

  it("puts 128 RGBW pixels in a universe", async () => {
    const { send, light } = await sacnRig({ order: "rgbw" }, { count: 129 });
    send([...Array(508).fill(0), 1, 2, 3, 16]);
    send([4, 5, 6, 32], { universe: 2 });
    assert.match(await light(), / 000000 111213 242526$/);
  });

  it("shows a frame whole: at once with its last universe, or else after a moment", async () => {
    const { send, light, cable } = await sacnRig({ channelsPerUniverse: 3 });
    for (const universe of [1, 2]) send(grey(1, 1), { universe });
    await light();
    cable.take();
    send(grey(2, 1));
    await light(5);
    assert.deepEqual(cable.take(), []);
    send(grey(2, 1), { universe: 2 });
    await light(0);
    assert.equal(cable.take().length, 1);
    send(grey(3, 1));
    assert.equal(await light(), "030303 020202");
  });

  it("covers only the universes that have a source", async () => {
    const { send, light } = await sacnRig({ channelsPerUniverse: 3 });
    send(grey(2, 1), { universe: 2 });
    assert.equal(await light(2000), `${ROOM} 020202`);
    send(grey(1, 1));
    assert.equal(await light(), "010101 020202");
    assert.equal(await light(1000), `010101 ${ROOM}`);
  });

  it("gives a universe to the highest priority, and merges equals by the highest level", async () => {
    const { send, light, sources } = await sacnRig();
    send([1, 9, 1, 9, 1, 9], { source: "a" });
    send([5, 5, 5], { source: "b" });
    send(grey(200), { source: "low", priority: 0 });
    assert.equal(await light(), "050905 090109");
    send(grey(2), { source: "high", priority: 101 });
    assert.deepEqual([await light(), sources()], ["020202 020202", ["a", "b", "low", "high"]]);
    send(grey(2), { source: "high", priority: 99 });
    assert.equal(await light(), "050905 090109");
  });

  it("falls back to the next source 2.5 s after the last packet, however long the time-out", async () => {
    const { send, light } = await sacnRig({ timeout: "1h" });
    send(grey(2), { source: "main", priority: 150 });
    await light(2400);
    send(grey(1), { source: "backup" });
    assert.equal(await light(), "020202 020202");
    send(grey(1), { source: "backup" });
    assert.equal(await light(60_000), "010101 010101");
  });

  it("ends at once when a source terminates, and does not show that packet", async () => {
    const { send, light, stream, sources, drops } = await sacnRig();
    send(grey(1), { source: "backup", priority: 50 });
    send(grey(2));
    const [, desk] = stream.sources;
    for (let i = 0; i < 3; i++) send(grey(255), { flags: TERMINATED });
    assert.deepEqual([await light(), desk.ended], ["010101 010101", "terminated"]);
    send(grey(255), { source: "backup", flags: TERMINATED });
    assert.deepEqual([await light(), sources(), drops()], [`${ROOM} ${ROOM}`, [], {}]);
  });

  for (const [last, next, isShown] of [
    [100, 100, false],
    [100, 81, false],
    [100, 80, true],
    [255, 0, true],
    [5, 250, false],
  ]) {
    it(`${isShown ? "shows" : "drops"} number ${next} after ${last}`, async () => {
      const { send, light, drops } = await sacnRig();
      send(grey(1), { sequence: last });
      send(grey(2), { sequence: next });
      const expected = isShown ? ["020202 020202", {}] : ["010101 010101", { "out of sequence": 1 }];
      assert.deepEqual([await light(), drops()], expected);
    });
  }

  it("shows neither a preview nor another start code", async () => {
    const { send, light, drops, sources } = await sacnRig();
    send(grey(9), { source: "other", code: 0x17 });
    send(grey(1));
    send(grey(9), { flags: PREVIEW });
    send(grey(9), { code: 0xcc });
    assert.deepEqual([await light(), drops(), sources()], ["010101 010101", { preview: 1 }, ["desk"]]);
  });

  it("follows priorities for each channel, where 0 is no say, until they stop coming", async () => {
    const { send, light } = await sacnRig({}, { count: 3 });
    send([150, 150, 150, 10, 10, 10], { code: 0xdd });
    assert.equal(await light(), `${ROOM} ${ROOM} ${ROOM}`);
    send(grey(2, 3));
    assert.equal(await light(), `020202 020202 ${ROOM}`);
    send(grey(1, 3), { source: "other", priority: 50 });
    assert.equal(await light(2000), "020202 010101 010101");
    send(grey(2, 3));
    await light(400);
    send(grey(2, 3));
    assert.equal(await light(), "020202 020202 020202");
  });

  it("holds data for its sync packet, but only once one has come", async () => {
    const { send, hear, light, drops } = await sacnRig();
    send(grey(1), { sync: 7 });
    assert.equal(await light(), "010101 010101");
    hear(sacnSync(7, { sequence: 10 }));
    send(grey(2), { sync: 7 });
    hear(sacnSync(8, { sequence: 11 }));
    hear(sacnSync(7, { sequence: 9 }));
    assert.deepEqual([await light(), drops()], ["010101 010101", { "out of sequence": 1 }]);
    hear(sacnSync(7, { sequence: 11 }));
    assert.equal(await light(), "020202 020202");
    send(grey(3), { sync: 7 });
    hear(sacnSync(7, { source: "master" }));
    assert.equal(await light(), "030303 030303");
    send(grey(4));
    assert.equal(await light(), "040404 040404");
  });

  for (const [flags, expected] of [
    [0, ["010101 010101", { "sync lost": 1 }]],
    [FORCE_SYNC, ["030303 030303", {}]],
  ]) {
    it(`${flags ? "runs free" : "freezes"} when sync packets stop, with options ${flags}`, async () => {
      const { send, hear, light, drops } = await sacnRig();
      send(grey(1), { sync: 7, flags });
      hear(sacnSync(7));
      await light(2000);
      send(grey(2), { sync: 7, flags });
      assert.equal(await light(600), "010101 010101");
      send(grey(3), { sync: 7, flags });
      assert.deepEqual([await light(), drops()], expected);
    });
  }

  it("takes eight sources a universe, and then only one that outranks them", async () => {
    const { send, light, drops, sources } = await sacnRig();
    for (let i = 1; i <= 100; i++) send(grey(i), { source: `s${i}` });
    assert.deepEqual([await light(), drops()], ["080808 080808", { "too many sources": 92 }]);
    send(grey(1), { source: "high", priority: 101 });
    assert.deepEqual([await light(), sources().length], ["010101 010101", 8]);
  });

  it("refuses pixels that would need a universe beyond the last", async () => {
    const { stream } = await sacnRig({ universe: 63999, channelsPerUniverse: 3 });
    assert.equal(
      stream.trouble.message,
      "stream: 2 pixels need universes 63999 to 64000, and the last is 63999",
    );
  });
});
