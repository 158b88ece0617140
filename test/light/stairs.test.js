const assert = require("node:assert/strict");
const fs = require("node:fs");
const path = require("node:path");
const fc = require("fast-check");
const { defaultsOf, Playback } = require("../../dist/lib/light/effects/playback");
const { configure, EFFECTS } = require("../../dist/lib/light/effects/table");
const { openFloor } = require("../areas/floor");
const { openRoom } = require("../controls/room");
const { scratchDirectories } = require("../store/scratch");
const { VirtualClock } = require("../support/clock");

const FLIGHT = { color: "red", size: 2, hold: "5s" };

/** The red of each pixel at a time, after these people, each `{atMs, ...options}`. */
function reds(count, people, nowMs) {
  const playback = new Playback(EFFECTS.stairs, 0);
  playback.fit(count);
  for (const { atMs, ...options } of people.filter((each) => each.atMs <= nowMs))
    playback.follow(atMs, configure(EFFECTS.stairs, defaultsOf(EFFECTS.stairs), { ...FLIGHT, ...options }));
  const rgb = new Float32Array(3 * count);
  if (nowMs < playback.endsAtMs) playback.draw(nowMs, rgb);
  return Array.from({ length: count }, (_, pixel) => Math.round(rgb[3 * pixel]));
}

const film = (count, people, timesMs) =>
  timesMs
    .map((atMs) => reds(count, people, atMs).map((red) => ({ 0: ".", 255: "R" })[red] ?? "~"))
    .map((letters) => letters.join(""))
    .join(" ");

describe("the stairs effect", () => {
  const scratch = scratchDirectories();

  it("lights whole steps in turn, holds, and fades them in the same order", () => {
    assert.equal(
      film(7, [{ atMs: 0 }], [100, 250, 600, 1000, 5250, 5600, 7100, 7500]),
      "~~..... RR..... RRRR~~. RRRRRRR RRRRRRR ~~~~RRR ....~~~ .......",
    );
  });

  it("has the same steps from the far end, the short one included", () => {
    assert.equal(film(7, [{ atMs: 0, direction: "reverse" }], [250, 500]), "......R ....RRR");
  });

  it("lights all steps at once at speed 0", () => {
    assert.equal(film(6, [{ atMs: 0, speed: 0 }], [250]), "RRRRRR");
  });

  it("lets two people meet in the middle", () => {
    const people = [{ atMs: 0 }, { atMs: 250, direction: "reverse" }];
    assert.equal(film(10, people, [250, 500, 750]), "RR........ RRRR....RR RRRRRRRRRR");
  });

  it("gives each of any people the light that they would have alone, and no step more than the most", () => {
    const person = fc.record({
      atMs: fc.nat(20_000),
      direction: fc.constantFrom("forward", "reverse"),
      speed: fc.constantFrom(0, 0.25, 1),
      hold: fc.constantFrom(0, 2000, 5000),
    });
    const people = fc.array(person, { minLength: 1 }).map((all) => all.sort((a, b) => a.atMs - b.atMs));
    const property = fc.property(people, fc.nat(30_000), (all, nowMs) => {
      const alone = all.map((each) => reds(15, [each], nowMs));
      reds(15, all, nowMs).forEach((red, pixel) => {
        const most = Math.max(...alone.map((each) => each[pixel]));
        assert.ok(red >= most && (most > 0 || red === 0), `pixel ${pixel} has ${red} for ${most}`);
      });
    });
    fc.assert(property, { numRuns: 1000 });
  });

  it("remembers one wave for a sensor that never stops firing", () => {
    const playback = new Playback(EFFECTS.stairs, 0);
    playback.fit(100);
    for (let atMs = 0; atMs < 100_000; atMs += 100) playback.follow(atMs, playback.settings);
    assert.equal(playback.progressAt(100_000).walks.length, 1);
  });

  it("runs across an area's strips in the dark, and then ends by itself", async () => {
    const { corridor, run, clock, shown } = await openFloor();
    await run(Promise.all([corridor.paint("blue"), corridor.dim("off")]));
    await run(corridor.effects.start("stairs", { ...FLIGHT, speed: 0.25, direction: "reverse" }));
    await clock.advance(600);
    assert.equal(shown(), "........ ..RR .");
    // The same caller's next person is not taken to walk the same way.
    await run(corridor.effects.start("stairs"));
    await clock.advance(300);
    assert.equal(shown(), "....RR.. ..RR .");
    await clock.advance(9000);
    assert.deepEqual([shown(), corridor.effects.running], ["........ .... .", []]);
  });

  for (const gamma of [1, 2.2]) {
    it(`never darkens the light beneath, at a gamma of ${gamma}`, async () => {
      const { area, run, after } = await openRoom({}, { strip: { gamma } });
      await run(area.dim(40));
      await run(area.effects.start("stairs", { color: "white", hold: "5s", speed: 0.25 }));
      assert.deepEqual(await after(600), [100, 40, 40, 40]);
      assert.equal(await after(4000), 100);
      assert.deepEqual((await after(3400)).slice(0, 2), [40, 40]);
      assert.equal(await after(5000), 40);
    });
  }

  it("goes on with both people from a stored file", async () => {
    const [directory, clock] = [scratch(), new VirtualClock()];
    fs.cpSync(path.join(__dirname, "../fixtures/stored/format-1-stairs"), directory, { recursive: true });
    // The first was seen at midnight, and the second at the far end 1 s later. A step takes 5 s, and holds for 1 min.
    clock.epochMs += 2000;
    const { corridor, shown } = await openFloor({ directory, clock });
    await clock.advance(1000);
    assert.equal(shown(), "....RR.. ..RR .");
    await clock.advance(3000);
    assert.equal(shown(), "....RRRR ..RR .");
    await clock.advance(70_000);
    assert.deepEqual([shown(), corridor.effects.running, corridor.faults], ["........ .... .", [], []]);
  });
});
