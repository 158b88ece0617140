// Random days in a room with occupancy and a button. SEED picks others, and RUNS says how many.
const assert = require("node:assert/strict");
const fc = require("fast-check");
const { scratchDirectories } = require("../store/scratch");
const { HOUR, MINUTE, openRoom, SECOND } = require("./room");

const PARAMETERS = { seed: Number(process.env.SEED ?? 4079), numRuns: Number(process.env.RUNS ?? 40) };
const LEVELS = [40, 60, 100];

const topic = fc.constantFrom("door", "desk");
const of = (kind, fields = {}) => fc.record({ kind: fc.constant(kind), ...fields });
const event = fc.oneof(
  {
    weight: 4,
    arbitrary: of("motion", { topic, occupied: fc.boolean(), retain: fc.constantFrom(false, false, true) }),
  },
  {
    weight: 4,
    arbitrary: of("wait", { ms: fc.constantFrom(SECOND, 20 * SECOND, 290 * SECOND, 310 * SECOND, HOUR) }),
  },
  { weight: 2, arbitrary: of("dim", { level: fc.constantFrom("on", "off", ...LEVELS) }) },
  of("remote", { action: fc.constantFrom("single", "double") }),
  of("lux", { lux: fc.constantFrom(5, 800) }),
  of("restart", {
    downMs: fc.constantFrom(0, MINUTE),
    dateShiftMs: fc.constantFrom(0, 0, -48 * HOUR, 48 * HOUR),
  }),
);
const options = fc.record({
  mode: fc.constantFrom("auto", "manual-on"),
  standbyLevel: fc.constantFrom(0, 10),
  nightLevel: fc.constantFrom(undefined, 15),
  luxThreshold: fc.constantFrom(undefined, 300),
});

describe("a room's controls, on random days", () => {
  const scratch = scratchDirectories();

  it(`let a person win, end at standby, and keep the level that a person chose: seed ${PARAMETERS.seed}`, async () => {
    const day = fc.asyncProperty(
      options,
      fc.array(event, { maxLength: 30, size: "max" }),
      async (occupancy, events) => {
        let room = await openRoom({ occupancy, button: {} }, { directory: scratch() });
        let chosen = 100;
        /** What a person last made of the light, while someone is surely there, and until when that is. */
        let won;
        let seenAt = -Infinity;
        let now = 0;

        for (const { kind, ...each } of events) {
          if (kind === "motion") room.occupancy.input({ occupancy: each.occupied }, each);
          if (kind === "motion" && each.occupied && !each.retain) seenAt = now;
          if (kind === "lux") room.occupancy.input({ illuminance: each.lux });
          if (kind === "dim") await room.run(room.area.dim(each.level));
          if (kind === "remote") room.button.input(each.action);
          if (kind === "restart") room = await room.restart(each);
          now += 2 * SECOND + (each.ms ?? each.downMs ?? 0) + Math.max(0, each.dateShiftMs ?? 0);
          const level = await room.after(each.ms ?? 100);

          chosen = LEVELS.includes(each.level) ? each.level : each.action === "double" ? 100 : chosen;
          if (now > seenAt + 5 * MINUTE) won = undefined;
          else if (kind === "dim" || kind === "remote") won = level;
          assert.equal(level, won ?? level);
          assert.ok(
            [0, chosen, 20, occupancy.standbyLevel, occupancy.nightLevel].includes(level),
            `${level}`,
          );
        }

        assert.equal(await room.after(4 * HOUR + 6 * MINUTE), occupancy.standbyLevel);
        assert.equal(room.occupancy.state.state, "standby");
        await room.run(room.area.dim("on"));
        assert.equal(await room.after(), chosen);
        await room.close();
        assert.equal(room.clock.pendingTimers, 0);
      },
    );
    await fc.assert(day, PARAMETERS);
  });
});
