// Properties run from a fixed seed, so a failure repeats. Set SEED to explore others.
require("fast-check").configureGlobal({ seed: Number(process.env.SEED ?? 4079) });

// Only for tests: the benchmark starts Node-RED with the same code, and must weigh all of it.
process.env.LEDBUS_LEAN_RED = "1";
