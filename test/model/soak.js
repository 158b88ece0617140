// `npm run soak`: the model-based tests for a million operations, watching the heap. SEED picks another run.
const assert = require("node:assert/strict");
const { Floor } = require("./floor");
const { FAMILIES, World } = require("./world");

const SEED = Number(process.env.SEED ?? 4079);
const STAGES = 10;
const OPERATIONS_PER_STAGE = 33_450;
/** Fewer, as one in twelve is a deploy or a restart of Node-RED. */
const FLOOR_OPERATIONS_PER_STAGE = 1500;
/** A leak of eight bytes an operation would pass this. */
const MOST_GROWTH_MB = 2;

function heapMb() {
  global.gc();
  const { heapUsed, arrayBuffers } = process.memoryUsage();
  return (heapUsed + arrayBuffers) / 2 ** 20;
}

async function soakOne(name, world, operationsPerStage) {
  const heaps = [];
  for (let stage = 0; stage < STAGES; stage++) {
    await world.run(operationsPerStage);
    heaps.push(heapMb());
  }
  await world.close();
  console.log(`${name}: ${STAGES * operationsPerStage} operations, seed ${SEED}`);
  console.log(`  outcomes: ${JSON.stringify(world.outcomes)}`);
  console.log(`  heap by stage, MB: ${heaps.map((mb) => mb.toFixed(1)).join(" ")}`);
  assert.ok(heaps.at(-1) - heaps[0] < MOST_GROWTH_MB, "the heap grew");
}

async function soak() {
  for (const family of FAMILIES) await soakOne(family, new World(family, SEED), OPERATIONS_PER_STAGE);
  await soakOne("floor", new Floor(SEED), FLOOR_OPERATIONS_PER_STAGE);
}

soak().catch((error) => {
  console.error(error);
  process.exitCode = 1;
});
