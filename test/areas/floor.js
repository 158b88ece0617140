// A small floor on a virtual clock: an ISELED chain, PWM lamps and an I2C sign, with rooms that cut across them.
const { Area } = require("../../dist/lib");
const { VirtualClock } = require("../support/clock");
const { i2cRig, iseledRig, pwmRig } = require("../support/rig");

const LETTERS = { "255,0,0": "R", "0,255,0": "G", "0,0,255": "B", "255,255,255": "W", "0,0,0": "." };
const spell = (pixels) => pixels.map((pixel) => LETTERS[pixel] ?? "~").join("");
const toPixels = (bytes) =>
  Array.from({ length: bytes.length / 3 }, (_, i) => [...bytes.slice(3 * i, 3 * i + 3)]);

/** Meeting is chain 0-3, lamps 0-1 and the sign. Corridor is chain 4-7, then lamps 3 and 2. */
async function openFloor({ directory, clock = new VirtualClock() } = {}) {
  const common = (strip) => ({ clock, directory, strips: [strip] });
  const zones = [{ name: "desk", target: "0-3" }];
  const iseled = await iseledRig(common({ id: "chain", name: "Chain", count: 8, zones }));
  const pwm = await pwmRig(common({ id: "lamps", name: "Lamps", count: 4 }));
  const i2c = await i2cRig(common({ id: "sign", name: "Sign" }));
  const [chain, lamps, sign] = [iseled.strip, pwm.strip, i2c.strip];
  const area = (name, members) => new Area({ id: name.toLowerCase(), name, members, directory });
  const meeting = area("Meeting", [
    { strip: chain, target: "desk" },
    { strip: lamps, target: "0-1" },
    { strip: sign },
  ]);
  const corridor = area("Corridor", [
    { strip: chain, target: "4-7" },
    { strip: lamps, target: "3-2" },
  ]);
  const floor = area("Floor", [{ area: meeting }, { area: corridor }]);

  /** What the simulated devices show, by strip. */
  const outputs = () => [
    toPixels(iseled.chain.picture()),
    pwm.shown(4),
    [
      i2c
        .milliamps()
        .slice(0, 3)
        .map((milliamps) => Math.round(25.5 * milliamps)),
    ],
  ];
  return {
    ...{ clock, iseled, pwm, i2c, chain, lamps, sign, meeting, corridor, floor, outputs },
    run: (promise) => clock.run(promise),
    /** As "RRRR.... RR.. R": the chain, the lamps and the sign. */
    shown: () => outputs().map(spell).join(" "),
    close(options) {
      const all = [floor, meeting, corridor, iseled.link, pwm.link, i2c.link];
      return clock.run(Promise.all(all.map((each) => each.close(options))));
    },
  };
}

module.exports = { openFloor, toPixels };
