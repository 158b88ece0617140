const assert = require("node:assert/strict");
const { Area, LedInterface } = require("../../dist/lib");
const { Broker } = require("../home-assistant/broker");
const { networkRig } = require("../network/out-rig");
const { VirtualClock } = require("../support/clock");

const MINUTE = 60_000;
/** Each colour of each pixel takes 0.1 W: 30 W in all. */
const PIXELS = { name: "Facade", count: 100, fullScaleMilliamps: 20, volts: 5 };

async function simulated(settings) {
  const clock = new VirtualClock();
  const link = new LedInterface({ protocol: "ddp", connection: "simulator", clock });
  const strip = link.addStrip({ ...PIXELS, ...settings });
  await clock.run(strip.ready());
  return { clock, strip, run: (promise) => clock.run(promise) };
}

describe("the energy of network pixels", () => {
  it("follows the light that is sent, for a strip and for an area of it", async () => {
    const { clock, run, strip } = await simulated();
    const area = new Area({ name: "Left", members: [{ strip, target: "0-24" }] });
    const read = (what) => [strip, area].map((each) => Number(each.energy()[what].toFixed(2)));
    await run(strip.paint("white"));
    await clock.advance(2 * MINUTE);
    assert.deepEqual([...read("watts"), ...read("wattHours")], [30, 7.5, 1, 0.25]);
    await run(area.paint("red"));
    assert.deepEqual(read("watts"), [25, 2.5]);
    await run(strip.dim("off"));
    await clock.advance(2 * MINUTE);
    assert.deepEqual([...read("watts"), ...read("wattHours")], [0, 0, 1, 0.25]);
  });

  it("counts the frames of an effect that nobody reads meanwhile", async () => {
    const { clock, run, strip } = await simulated();
    await run(strip.effects.start("blink", { color: "white", ignoreDimmer: true }));
    await clock.advance(MINUTE / 2);
    const { wattHours } = strip.energy();
    assert.ok(Math.abs(wattHours - 0.125) < 0.01, `${wattHours} Wh`);
  });

  it("keeps to the power limit", async () => {
    const { run, strip } = await simulated({ limitMilliamps: 2000 });
    await run(strip.paint("white"));
    const { watts } = strip.energy();
    assert.ok(watts > 9.8 && watts <= 10, `${watts} W`);
  });

  it("reaches Home Assistant, and is unavailable there while the network is down", async () => {
    const { clock, run, strip, wire } = await networkRig("ddp", [PIXELS]);
    const broker = new Broker(clock);
    const { home } = broker;
    await broker.connect({ strip });
    await run(home.turnOn("Facade", { color: { r: 255, g: 0, b: 255 } }));
    await clock.advance(3 * MINUTE + 9000);
    const told = () => ["Estimated power", "Problem"].map((name) => home.state(`Facade ${name}`));
    assert.deepEqual([...told(), home.state("Facade Estimated energy").toFixed(4)], [20, "OFF", "0.0010"]);
    wire.goDown();
    await clock.advance(2000);
    assert.deepEqual(told(), ["unavailable", "ON"]);
    wire.comeUp();
    await clock.advance(MINUTE);
    assert.deepEqual(told(), [20, "OFF"]);
  });
});
