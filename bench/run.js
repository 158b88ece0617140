// Measures ledbus beside the stock nodes. Markdown goes to standard output, and progress to standard error.
const { parseArgs } = require("node:util");
const { SUPPORTED } = require("../test/support/firmware");
const { ratesReport } = require("./rates");
const { machine, resultsTable } = require("./report");
const { Rig } = require("./rig");

/** Each takes a Rig and resolves with its rows. It throws if it cannot run, or if the light is wrong. */
const CASES = {
  ...require("./cases/pwm"),
  ...require("./cases/iseled"),
  ...require("./cases/cpu"),
  ...require("./cases/footprint"),
  ...require("./cases/areas"),
  ...require("./cases/floor"),
  ...require("./cases/network-in"),
  ...require("./cases/network-out"),
  ...require("./cases/day"),
  ...require("./cases/sidebar"),
};

const USAGE = `Usage: node bench/run.js [--profile] [case...]
       node bench/run.js rates

Cases, all by default: ${Object.keys(CASES).join(", ")}
--profile  writes CPU profiles of the measured runs to build/profiles
rates      prints the frame rates to expect, from the simulators`;

const METHOD = `Real Node-RED, with serialport on ptys and UDP on loopback. No hardware: the wire is modelled at the far end, by simulated
lamps at 9600 baud or the host-built C bridge at 1 Mbaud, and the light is checked there. Figures are medians after a
warm-up, with the lowest and highest in brackets. CPU is the user and system time of all Node-RED's threads, and on
both sides includes handing over the messages. Resident memory is the whole process, with no collection forced; live
memory is the heap and buffers after one. Bare Node-RED has an empty flow, and neither ledbus nor the stock node.`;

async function runCase(name, options) {
  console.error(`Running ${name}`);
  const rig = new Rig(name, options);
  const rows = [];
  const fail = (error) => {
    console.error(error);
    rows.push({ name, measured: error.message.split("\n")[0], failed: true });
  };
  await CASES[name](rig).then((results) => rows.push(...results), fail);
  await rig.close().catch(fail);
  for (const file of rig.profiles) console.error(`Wrote ${file}`);
  return rows;
}

async function measure(names, options) {
  const unknown = names.find((name) => !Object.hasOwn(CASES, name));
  if (unknown !== undefined) throw new Error(`There is no case "${unknown}".`);
  if (!SUPPORTED)
    throw new Error("The cases need Linux, for the ptys and the C bridge. `rates` runs anywhere.");

  const where = machine();
  const rows = [];
  for (const name of names) rows.push(...(await runCase(name, options)));
  const caveat = options.profile ? ["The profiler was running, which inflates these figures."] : [];
  console.log([resultsTable(rows), `Machine: ${where}.`, METHOD, ...caveat].join("\n\n"));
  if (rows.some((row) => row.failed)) process.exitCode = 1;
}

async function main() {
  const { values, positionals } = parseArgs({
    allowPositionals: true,
    options: { profile: { type: "boolean" }, help: { type: "boolean", short: "h" } },
  });
  if (values.help) console.log(USAGE);
  else if (positionals.join() === "rates") console.log(await ratesReport());
  else await measure(positionals.length > 0 ? positionals : Object.keys(CASES), values);
}

main().catch((error) => {
  console.error(`${error.message}\n\n${USAGE}`);
  process.exitCode = 1;
});
