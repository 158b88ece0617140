// `npm run soak`: the model-based tests for a million operations, watching the heap. SEED picks another run.
const assert = require("node:assert/strict");
const { Floor } = require("./floor");
const { FAMILIES, World } = require("./world");

const SEED = Number(process.env.SEED ?? 4079);
const STAGES = 10;
/** A leak of eight bytes an operation would pass this growth. */
const ONE_STRIP = { operationsPerStage: 33_450, mostGrowthMb: 2 };
/** One operation in ten is a deploy or a restart. Compiled code alone grows by over 1 MB as Node-RED warms up. */
const FLOOR = { operationsPerStage: 1500, mostGrowthMb: 4 };

function heapMb() {
  global.gc();
  const { heapUsed, arrayBuffers } = process.memoryUsage();
  return (heapUsed + arrayBuffers) / 2 ** 20;
}

async function soakOne(name, world, { operationsPerStage, mostGrowthMb }) {
  const heaps = [];
  for (let stage = 0; stage < STAGES; stage++) {
    await world.run(operationsPerStage);
    heaps.push(heapMb());
  }
  await world.close();
  console.log(`${name}: ${STAGES * operationsPerStage} operations, seed ${SEED}`);
  console.log(`  outcomes: ${JSON.stringify(world.outcomes)}`);
  console.log(`  heap by stage, MB: ${heaps.map((mb) => mb.toFixed(1)).join(" ")}`);
  assert.ok(heaps.at(-1) - heaps[0] < mostGrowthMb, "the heap grew");
}

async function soak() {
  for (const family of FAMILIES) await soakOne(family, new World(family, SEED), ONE_STRIP);
  await soakOne("floor", new Floor(SEED), FLOOR);
}

soak().catch((error) => {
  console.error(error);
  process.exitCode = 1;
});
