const { setTimeout: sleep } = require("node:timers/promises");

const POLL_MS = 5;

/**
 * Resolves with the first truthy result of `condition`, which may be async. `what` ends the sentence
 * "Gave up waiting for ...". The limit is generous, so that a busy machine does not fail a test.
 */
async function until(condition, what = String(condition), limitMs = 30_000) {
  const deadline = performance.now() + limitMs;
  for (;;) {
    const result = await condition();
    if (result) return result;
    if (performance.now() > deadline) throw new Error(`Gave up waiting for ${what}`);
    await sleep(POLL_MS);
  }
}

module.exports = { until };
