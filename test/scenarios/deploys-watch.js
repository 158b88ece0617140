// What the deploy scenarios look out for: trouble in the log, and any change of light.
const assert = require("node:assert/strict");

const TROUBLE = /\[(warn|error)\] \[ledbus|Error stopping|MaxListeners/;

/** Collects each state that the far end passes through, from now on. The result lists them by pixel. */
function watch(bench) {
  if (bench.rig) {
    // Always-on is written as 0x1C, and held as 0x18: its "do nothing" bit clears itself.
    const before = bench.rig.registers(0x30).with(0, 0x1c);
    bench.rig.clear();
    return () => [
      bench.rig.transfers.filter(
        ({ type, register, value }) => type === "write" && value !== before[register],
      ),
    ];
  }
  const seen = bench.state().light.map((outputs) => new Set([String(outputs)]));
  if (bench.chain) bench.chain.onLight = (pixel) => seen[pixel].add(String(bench.chain.pwm(pixel)));
  else bench.bus.onPacket = (_, lamps) => lamps.forEach(({ outputs }, i) => seen[i].add(String(outputs)));
  return () => seen.map((states) => [...states].sort());
}

function assertSteady(bench, states) {
  const steady = bench.rig ? [[]] : bench.state().light.map((outputs) => [String(outputs)]);
  assert.deepEqual(states, steady);
}

module.exports = { assertSteady, TROUBLE, watch };
