// The simulated hardware of each family as the model-based test sees it: what can go wrong, and what it should show.
const { SimulatedChip, SimulatedI2cBus } = require("../../dist/lib/families/i2c/simulator");
const { SimulatedBridge, SimulatedChain } = require("../../dist/lib/families/iseled/simulator");
const { SimulatedPwmBus } = require("../../dist/lib/families/pwm/simulator");
const { LedbusError } = require("../../dist/lib");
const { Cable } = require("../support/rig");

const intact = (bytes) => [bytes];

/** A cable that keeps no record of its writes, so that a soak can watch memory. */
function quietCable(clock, device) {
  const cable = new Cable(clock, device);
  cable.writes = { push() {} };
  return cable;
}

function iseled(clock, random) {
  const chain = new SimulatedChain({ length: 26, converters: 1, clock });
  const bridge = new SimulatedBridge({ clock, chains: [chain] });
  const cable = quietCable(clock, bridge);
  const held = [];
  const mangle = (bytes) => {
    const roll = random.below(24);
    if (roll === 0) return [];
    if (roll === 1) return [bytes, bytes];
    if (roll === 2) return [Uint8Array.from(bytes).with(random.below(bytes.length), random.below(256))];
    return [bytes];
  };
  const delay = (bytes) =>
    random.below(10) === 0 ? (held.push(Buffer.from(bytes)), []) : [...held.splice(0), bytes];
  return {
    link: { protocol: "iseled", connector: cable.connector },
    // One LED short of the chain, so that a broadcast would show.
    strip: { count: 24, converters: 1 },
    faults: [
      () => cable.unplug(),
      () => bridge.reboot(),
      () => chain.powerCycle(),
      () => chain.cut(random.below(26)),
      () => chain.noise(0.2),
      () => (cable.toDevice = mangle),
      () => (cable.toHost = mangle),
      () => (cable.toHost = delay),
    ],
    repair() {
      cable.replug();
      cable.toDevice = cable.toHost = intact;
      chain.repair();
    },
    expected: ({ colour, shift, on, pwmMax }) =>
      colour.map((value) => (on ? ((pwmMax * value + 128) >> 8) >> shift : 0)),
    shown: (pixel) => chain.pwm(1 + pixel),
    foreign: () => chain.pwm(25),
    fullScale: 4079,
    unplug: () => cable.unplug(),
    powerCycle: () => chain.powerCycle(),
    onLight: (listener) => (chain.onLight = listener),
  };
}

function pwm(clock) {
  const bus = new SimulatedPwmBus(clock);
  const lamps = Array.from({ length: 21 }, (_, address) => bus.addLamp(address));
  const cable = quietCable(clock, bus);
  const now = (change) => () => bus.lamps.forEach(change);
  const powerCycle = now((lamp) => lamp.powerUp(clock.now()));
  return {
    link: { protocol: "pwm", connector: cable.connector },
    strip: { count: 20 },
    faults: [
      () => cable.unplug(),
      powerCycle,
      now((lamp) => (lamp.connected = lamp.address < 7)),
      () => (bus.noiseRate = 0.2),
    ],
    repair() {
      cable.replug();
      now((lamp) => (lamp.connected = true))();
      bus.noiseRate = 0;
    },
    expected: ({ colour, shift, on }) => colour.map((value) => (on ? Math.round(value / 2 ** shift) : 0)),
    shown: (pixel) => [...bus.lamps[pixel].outputs],
    memory: (memory) => lamps.slice(0, 20).map((lamp) => [...lamp.memories[memory]]),
    foreign: () => [...lamps[20].outputs],
    fullScale: 255,
    unplug: () => cable.unplug(),
    powerCycle,
    onLight: (listener) => (bus.onPacket = listener),
  };
}

function i2c(clock) {
  const bus = new SimulatedI2cBus(clock);
  const chip = new SimulatedChip(4);
  bus.chips.set(0x30, chip);
  const gone = new LedbusError("OFFLINE", "the bus is gone");
  let present = true;
  let events;
  const unplug = () => ((present = false), events?.lost(gone));
  return {
    link: {
      protocol: "i2c",
      connector: (opened) => (present ? bus.connector((events = opened)) : Promise.reject(gone)),
    },
    strip: { count: 1 },
    faults: [unplug, () => chip.reset(), () => (chip.connected = false), () => (bus.noiseRate = 0.2)],
    repair() {
      present = chip.connected = true;
      bus.noiseRate = 0;
    },
    // 255 is 10 mA, which is 80 steps. The brightest channel gets at least one.
    expected: ({ colour, shift, on }) =>
      colour.map((value) => {
        const least = value > 0 && value === Math.max(...colour) ? 1 : 0;
        return on ? Math.max(least, Math.round((80 * value) / 255 / 2 ** shift)) : 0;
      }),
    shown: () => chip.steps.slice(0, 3),
    foreign: () => [chip.steps[3], 0, 0],
    fullScale: 80,
    unplug,
    powerCycle: () => chip.reset(),
    onLight: (listener) => (bus.onWrite = listener),
  };
}

module.exports = { iseled, pwm, i2c };
