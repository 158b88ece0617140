const assert = require("node:assert/strict");
const { DARK, dimRecord, HOLD_OFF_MS, outputs, rgbRecord, u16 } = require("../spec");

const addresses = ({ words }) => words.map(([address]) => address);

module.exports = ({ connect, ready }) => {
  describe("init and reset", () => {
    it("numbers the devices from firstAddress, and the last answers first with its configuration", async () => {
      const host = await connect();
      await host.startDriver();
      const reply = await host.initStrip(3, { first: 100 });
      assert.deepEqual([reply.status, addresses(reply), reply.data], ["ok", [102, 101, 100], u16(3, 3)]);
      assert.deepEqual(reply.words, (await host.ok("readParam", [1, 3])).words);
      await host.ok("setRgb", [255, 0, 0, 101, 0, 255, 0, 2]);
      assert.deepEqual(await host.rig.pwm(), [DARK, [4079, 0, 0], DARK]);
    });

    it("refuses a reset until the first init, and again after initInterface", async () => {
      const host = await connect();
      await host.startDriver();
      assert.equal(await host.status("reset"), "driverError");
      await host.initStrip(3);
      await host.ok("reset");
      await host.ok("initInterface");
      assert.equal(await host.status("reset"), "driverError");
    });

    it("initialises 36 devices but not 37 under the demo's time-out", async () => {
      const host = await connect({ chains: [36, 37] });
      await host.startDriver();
      assert.equal((await host.initStrip(36)).status, "ok");
      assert.equal((await host.initStrip(37, { strip: 1 })).status, "timeout");
    });

    it("times out when an init or a read expects too many devices", async () => {
      const host = await connect();
      await host.startDriver();
      assert.deepEqual(
        [(await host.initStrip(4)).status, await host.status("readTemp", [4])],
        ["timeout", "timeout"],
      );
      await host.ok("readTemp", [3]);
    });

    it("takes an early reset and any length with the lenient driver", async () => {
      const host = await connect({ chains: [500], driver: "lenient" });
      await host.startDriver();
      await host.ok("reset");
      await host.ok("initStrip", [1, 1, 0, 0, 500]);
    });

    for (const [driver, expected, words] of [
      ["lenient", 5, [3, 2, 1]],
      ["harsh", 2, [3, 2]],
    ]) {
      it(`initialises and counts all 3 devices when the ${driver} driver expected ${expected}`, async () => {
        const host = await connect({ driver });
        await host.startDriver();
        for (const reply of [await host.initStrip(expected), await host.request("readTemp", [expected])]) {
          assert.deepEqual(
            [reply.status, addresses(reply), reply.data],
            ["chainLength", words, u16(words.length, 3)],
          );
        }
        assert.deepEqual(await host.read("readStatus", [3]), [0, 0, 0]);
      });
    }

    it("keeps the colours through a reset, and takes no more until the next init", async () => {
      const host = await ready({ init: { crc: 0 } });
      await host.ok("setRgb", [255, 0, 0, 0]);
      await host.ok("reset");
      await host.ok("setRgb", [0, 255, 0, 0]);
      assert.equal((await host.initStrip(3)).status, "ok");
      assert.deepEqual(await host.rig.pwm(), Array(3).fill([4079, 0, 0]));
    });

    it("keeps its strips apart", async () => {
      const host = await ready({ chains: [1, 2] });
      await host.ok("setRgb", [0, 255, 0, 0], { strip: 1 });
      await host.ok("block", rgbRecord(2, [[0, 0, 255]]), { strip: 1 });
      assert.deepEqual(await host.rig.pwm(0), [DARK]);
      assert.deepEqual(await host.read("readPwmGreen", [2], { strip: 1 }), [4079, 0]);
    });
  });

  describe("light", () => {
    it("scales each channel by its PWM maximum and DIM, and reads the result back", async () => {
      const host = await ready({ chains: [1] });
      await host.ok("setPwmRed", [3000, 1]);
      await host.ok("setPwmGreen", [2048, 1]);
      await host.ok("setPwmBlue", [1000, 1]);
      await host.ok("setDim", [2, 3, 0, 1]);
      await host.ok("setRgb", [128, 255, 64, 1]);
      assert.deepEqual(await host.rig.pwm(), [[375, 255, 250]]);
      assert.deepEqual(await host.read("readPwmRed", [1]), [375]);
      assert.deepEqual(await host.read("readPwmGreen", [1]), [255]);
      assert.deepEqual(await host.read("readPwmBlue", [1]), [250]);
    });

    it("shows a DIM only with the next colour", async () => {
      const host = await ready({ chains: [1] });
      await host.ok("setRgb", [255, 255, 255, 1]);
      await host.ok("setDim", [1, 2, 3, 1]);
      assert.deepEqual(await host.rig.pwm(), [[4079, 4079, 4079]]);
      await host.ok("setRgb", [255, 255, 255, 1]);
      assert.deepEqual(await host.rig.pwm(), [[2039, 1019, 509]]);
    });

    it("runs a block's records in order, broadcasts included", async () => {
      const host = await ready();
      const white = [255, 255, 255];
      const records = [
        rgbRecord(0, [[9, 9, 9]]),
        dimRecord(1, [
          [3, 3, 3],
          [1, 2, 3],
          [3, 0, 1],
        ]),
        rgbRecord(2, [white, white]),
      ];
      await host.ok("block", Buffer.concat(records));
      assert.deepEqual(await host.rig.pwm(), [outputs([9, 9, 9]), [2039, 1019, 509], [509, 4079, 2039]]);
    });

    it("reaches the members of a group, defined in two halves", async () => {
      const host = await ready();
      await host.ok("defineMcast", [0x055, 1, 0x155, 1, 0x0ff, 2, 0x1ff, 2, 0x0aa, 3, 0x1aa, 3]);
      await host.ok("setRgb", [255, 0, 0, 4080]);
      assert.deepEqual(await host.read("readPwmRed", [3]), [4079, 4079, 0]);
      await host.ok("block", rgbRecord(4095, [[0, 255, 0]]));
      assert.deepEqual(await host.read("readPwmGreen", [3]), [0, 4079, 4079]);
    });

    it("compensates red alone, by the lookup table and not by base and offset", async () => {
      const host = await ready({ chains: [1], init: { compensation: 1 } });
      await host.ok("setTcLookup", Array.from({ length: 11 }, (_, index) => [index, 256, 1]).flat());
      await host.ok("setTcBase", [100, 1]);
      await host.ok("setTcOffset", [5, 1]);
      await host.ok("setPwmRed", [3000, 1]);
      await host.ok("setRgb", [128, 255, 255, 1]);
      assert.deepEqual(await host.rig.pwm(), [[750, 4079, 4079]]);
    });

    it("drives all three outputs from red when phaseShift is 1", async () => {
      const host = await ready({ chains: [1], init: { phaseShift: 1 } });
      await host.ok("setRgb", [255, 0, 7, 1]);
      assert.deepEqual(await host.rig.pwm(), [[4079, 4079, 4079]]);
    });

    for (const name of ["setCurGreen", "setCurBlue"]) {
      it(`goes dark with ${name}, and can be repainted after the pulse`, async () => {
        const host = await ready({ chains: [2] });
        await host.ok("setRgb", [255, 0, 0, 0]);
        await host.ok(name, [9, 2]);
        await host.link.pause(HOLD_OFF_MS.current);
        assert.deepEqual(await host.read("readPwmRed", [2]), [4079, 0]);
        await host.ok("setRgb", [255, 0, 0, 2]);
        assert.deepEqual(await host.read("readPwmRed", [2]), [4079, 4079]);
      });
    }
  });

  describe("registers and reads", () => {
    const PARAMETERS = [
      ["setConfig", 1, 0xabc],
      ["setPwmRed", 2, 3001],
      ["setPwmGreen", 3, 3002],
      ["setPwmBlue", 4, 3003],
      ["setCurGreen", 5, 11],
      ["setCurBlue", 6, 12],
      ["setTempOffset", 7, 500],
      ["setBias", 9, 13],
      ["setTcBase", 10, 400],
      ["setTcOffset", 11, 490],
    ];

    async function readAll(host) {
      const parameters = [];
      for (let number = 1; number <= 12; number++) parameters.push(await host.read("readParam", [number, 3]));
      return parameters;
    }

    it("starts with the data sheet's factory values", async () => {
      const parameters = await readAll(await ready());
      assert.deepEqual(
        [2, 3, 4, 5, 6, 11, 12].map((number) => parameters[number - 1][0]),
        [4095, 4095, 4095, 4, 4, 0, 1],
      );
      assert.ok(parameters[6].every((offset) => offset >= 0x109 && offset <= 0x11d));
    });

    for (const [name, number, value] of PARAMETERS) {
      it(`changes parameter ${number} of one device, and nothing else, with ${name}`, async () => {
        const host = await ready();
        const expected = await readAll(host);
        expected[number - 1][1] = value;
        await host.ok(name, [value, 2]);
        await host.link.pause(HOLD_OFF_MS.current);
        assert.deepEqual(await readAll(host), expected);
      });
    }

    it("calibrates the ADC's offset alone in mode 0, and its gain too in mode 1", async () => {
      const host = await ready();
      const before = await host.read("readParam", [8, 3]);
      await host.ok("setAdcDac", [256, 0]);
      await host.ok("setTrgAdcCal", [0, 2, 1, 3]);
      const changes = (await host.read("readParam", [8, 3])).map((trim, i) => trim ^ before[i]);
      assert.deepEqual(
        changes.map((bits) => [bits >> 4 > 0, (bits & 15) > 0]),
        [
          [false, false],
          [true, false],
          [true, true],
        ],
      );
    });

    it("reports room temperature against each device's own offset", async () => {
      const host = await ready();
      const offsets = await host.read("readParam", [7, 3]);
      const readings = await host.read("readTemp", [3]);
      assert.deepEqual(
        readings.map((adc, i) => Math.round((offsets[i] + 94.57 - adc) / 0.87)),
        [25, 25, 25],
      );
    });

    it("keeps each device's last measurement for any number of reads", async () => {
      const host = await ready({ chains: [6] });
      await host.ok("test", [1, 1, 2, 2, 3, 3, 4, 4, 5, 5, 6, 6]);
      const typical = [0, 0x17c, 3 * 93, 2 * 93, Math.round(2.1 * 93), 0x12d];
      assert.deepEqual(await host.read("readDiagnostic", [6]), typical);
      assert.deepEqual(await host.read("readDiagnostic", [6]), typical);
    });

    it("returns one word for a ping, from the last device", async () => {
      const { words, data } = await (await ready()).ok("ping", [3]);
      assert.deepEqual([words, data], [[[3, 0]], u16(1, 3)]);
    });

    for (const length of [122, 123, 4079]) {
      it(`returns every word of ${length} devices, last first`, async () => {
        const host = await ready({ chains: [length] });
        await host.ok("setRgb", [255, 0, 0, 2]);
        const { words, data } = await host.ok("readPwmRed", [length]);
        assert.deepEqual(
          words,
          Array.from({ length }, (_, i) => [length - i, length - i === 2 ? 4079 : 0]),
        );
        assert.deepEqual(data, u16(length, length));
      });
    }
  });
};
