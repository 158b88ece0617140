// A room of two strips on the virtual clock, which can be closed and opened again as by a deploy or a restart.
const { Area } = require("../../dist/lib");
const { VirtualClock } = require("../support/clock");
const { pwmRig } = require("../support/rig");

const [SECOND, MINUTE, HOUR] = [1000, 60_000, 3_600_000];

/** `controls` maps each control's id to its options. Its `kind` is its id unless it says otherwise. */
async function openRoom(controls = {}, { directory, clock = new VirtualClock(), strip = {} } = {}) {
  const each = { count: 2, onColor: "white", ...strip };
  const strips = [
    { id: "a", ...each },
    { id: "b", address: 2, ...each },
  ];
  const rig = await pwmRig({ clock, directory, strips });
  const members = rig.strips.map((member) => ({ strip: member }));
  const area = new Area({ id: "room", name: "Room", members, directory });
  const changes = [];
  const running = Object.entries(controls).map(([id, { kind = id, ...options }]) => {
    const control = area.addControl(kind, { id, ...options });
    return [id, control.on("change", ({ state }) => changes.push(state))];
  });

  /** What the lamps show, in percent of full light. */
  const levels = () => rig.shown(4).map((outputs) => Math.round(Math.max(...outputs) / 2.55));
  const close = () => clock.run(Promise.all([area.close({ keep: true }), rig.link.close({ keep: true })]));
  return {
    ...rig,
    ...Object.fromEntries(running),
    area,
    changes,
    levels,
    close,
    /** Lets time pass, and gives the level of the lamps, or their levels if they differ. */
    async after(ms = 100) {
      await clock.advance(ms);
      return new Set(levels()).size === 1 ? levels()[0] : levels();
    },
    /** Needs a `directory`. The date moves by `dateShiftMs` beside the time that passes. */
    async restart({ downMs = 0, dateShiftMs = 0 } = {}) {
      await close();
      const next = new VirtualClock();
      next.epochMs = clock.date() + downMs + dateShiftMs;
      return openRoom(controls, { directory, clock: next, strip });
    },
  };
}

module.exports = { HOUR, MINUTE, openRoom, SECOND };
