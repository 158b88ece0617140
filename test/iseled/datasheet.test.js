const assert = require("node:assert/strict");
const sheet = require("../../dist/lib/families/iseled/datasheet");

describe("ISELED data sheet", () => {
  it("scales colours as in the worked values", () => {
    assert.equal(sheet.pwmValue(4095, 255, 0), 4079);
    assert.equal(sheet.pwmValue(3000, 128, 2), 375);
    assert.equal(sheet.pwmValue(3000, 128, 0, 256), 750);
  });

  it("scales red to nothing with a compensation factor of 0", () => {
    assert.equal(sheet.pwmValue(4095, 255, 0, 0), 0);
  });

  it("keeps all 256 levels at DIM 3 with a PWM maximum of 2048, but not of 2000", () => {
    const levels = (max) =>
      new Set(Array.from({ length: 256 }, (_, rgb) => sheet.pwmValue(max, rgb, 3))).size;
    assert.equal(levels(2048), 256);
    assert.ok(levels(2000) < 256);
  });

  it("counts a duty cycle in 4096ths", () => {
    assert.equal(sheet.dutyCycle(1024), 0.25);
  });

  it("slows the PWM at the edges of table 21", () => {
    for (const [dim, half, full] of [
      [0, 4, 8],
      [1, 8, 16],
      [2, 16, 32],
      [3, 32, 64],
    ]) {
      const hertz = [0, half - 1, half, full - 1, full, 255].map((rgb) => sheet.pwmFrequencyHz(rgb, dim));
      assert.deepEqual(hertz, [122, 122, 244, 244, 488, 488]);
    }
  });

  it("reads ADC 348 with offset 275 as 24.8 C, and back", () => {
    assert.equal(sheet.adcToCelsius(348, 275).toFixed(1), "24.8");
    assert.equal(sheet.celsiusToAdc(24.8, 275), 348);
  });

  it("builds a descending table when the top bit of TC_Offset is set", () => {
    assert.deepEqual(sheet.tcTable(400, 0x1f6), [400, 390, 380, 370, 360, 350, 340, 330, 320, 310, 300]);
  });

  it("keeps a steep table within 9 bits", () => {
    assert.deepEqual(sheet.tcTable(100, 255).slice(0, 3), [100, 355, 511]);
    assert.deepEqual(sheet.tcTable(300, 0x100).slice(0, 3), [300, 44, 0]);
  });

  it("names the nine status bits of table 41", () => {
    assert.deepEqual(Array.from({ length: 12 }, (_, bit) => sheet.statusFlagsOf(1 << bit)).flat(), [
      "encodingError",
      "syncError",
      "undefinedCommand",
      "commandOverrun",
      "undervoltage",
      "downstreamCrcError",
      "upstreamCrcError",
      "timeout",
      "protocolError",
    ]);
    assert.deepEqual(sheet.statusFlagsOf(0x90), ["undervoltage", "timeout"]);
  });
});
