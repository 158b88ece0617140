// The far end of an ISELED interface: one chain on the host-built C bridge, at 1 Mbaud.
const assert = require("node:assert/strict");
const { isDeepStrictEqual } = require("node:util");
const { until } = require("../../test/support/wait");
const { assertLight } = require("./light");

/** The data sheet's output for an 8-bit value, with the factory's PWM maximum and no DIM. */
const toPwm = (value) => Math.round((4095 * value) / 256);
const fromPwm = (pwm) => Math.round((256 * pwm) / 4095);

class Chain {
  #bridge;
  #channel;

  constructor(bridge, count, channel) {
    this.#bridge = bridge;
    this.#channel = channel;
    /** As `ledbusFlow` takes it. */
    this.bus = { protocol: "iseled", path: bridge.path, count };
  }

  /** The colour that each device shows, 0-255. */
  async light() {
    return (await this.#bridge.pwm(this.#channel)).map((outputs) => outputs.map(fromPwm));
  }

  /** Clears the figures of every chain on this bridge. */
  resetStats() {
    return this.#bridge.resetStats();
  }

  /** The bridge's own figures since they were cleared. docs/internals/firmware.md lists them. */
  async stats() {
    const stats = await this.#bridge.stats(this.#channel);
    assert.equal(stats.overflowedBytes, 0, "The host overran the bridge");
    return stats;
  }

  async statsDuring(work) {
    await this.resetStats();
    await work();
    return this.stats();
  }

  /** Waits until the line is at rest on this light. */
  async settle(colours) {
    const expected = colours.map((colour) => colour.map(toPwm));
    let before;
    // Fetching the light is slow enough to disturb the measurement, so the counter is watched first.
    const resting = async () => {
      const { lightCommands } = await this.#bridge.stats(this.#channel);
      const still = lightCommands === before;
      before = lightCommands;
      return still && isDeepStrictEqual(await this.#bridge.pwm(this.#channel), expected);
    };
    await until(resting, "the chain to rest").catch(async (error) => {
      assertLight(await this.#bridge.pwm(this.#channel), expected);
      throw error;
    });
  }
}

/** Chains end to end, as an area holds them. The rainbow's checks take it for one chain. */
const joined = (chains) => ({
  light: async () => (await Promise.all(chains.map((chain) => chain.light()))).flat(),
});

/** The figures of each chain for one run of `work`, and its result. */
async function statsOfAll(chains, work) {
  await Promise.all(chains.map((chain) => chain.resetStats()));
  const result = await work();
  return { result, stats: await Promise.all(chains.map((chain) => chain.stats())) };
}

module.exports = { Chain, joined, statsOfAll };
