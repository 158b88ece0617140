// A network of two hosts and a cable, made of network namespaces. The tests run on one host, and OLA on the other.
// .ci/network loads this file in a namespace of its own, and anywhere else it refuses to load.
const { execFile, execFileSync, spawn } = require("node:child_process");
const { once } = require("node:events");
const fs = require("node:fs");
const { promisify } = require("node:util");
const { until } = require("../support/wait");

/** From the block that RFC 5737 keeps for examples. */
const HERE = "192.0.2.1";
const THERE = "192.0.2.2";
const BROADCAST = "192.0.2.255";
/** This host on a second network, on which it is alone. */
const ELSEWHERE = "198.51.100.1";

const words = (text) => text.split(" ");
const ip = (command) => execFileSync("ip", words(command), { encoding: "utf8" });

const links = JSON.parse(ip("-json link"));
if (process.pid !== 1 || links.some(({ flags }) => flags.includes("UP")))
  throw new Error("These tests broadcast, so they need a network of their own: run .ci/network");

/** Holds the other host's namespace. */
let holder;

const entering = (command) => ["--target", String(holder.pid), "--net", ...command];

/** Runs a program on the other host, and resolves with its output. */
async function runThere(...command) {
  return (await promisify(execFile)("nsenter", entering(command))).stdout;
}

/** Starts a program on the other host. `options` are those of `spawn`. */
function spawnThere(command, options) {
  return spawn("nsenter", entering(command), options);
}

/** This host's end of the cable. With it goes every route but loopback. */
function unplug() {
  ip("link set here down");
}

async function plugIn() {
  ip("link set here up");
  ip("route replace 224.0.0.0/4 dev here");
  await until(() => ip("link show here").includes("state UP"), "the cable");
}

const mochaHooks = {
  async beforeAll() {
    holder = spawn("unshare", words("--net sleep infinity"), { stdio: "ignore" });
    const namespaceOf = (pid) => fs.readlinkSync(`/proc/${pid}/ns/net`);
    await until(() => namespaceOf(holder.pid) !== namespaceOf("self"), "the other host");
    ip("link set lo up");
    ip(`link add here type veth peer name there netns ${holder.pid}`);
    ip(`address add ${HERE}/24 broadcast + dev here`);
    ip("link add elsewhere up type veth peer name nowhere");
    ip("link set nowhere up");
    ip(`address add ${ELSEWHERE}/24 dev elsewhere`);
    for (const command of [
      "link set lo up",
      `address add ${THERE}/24 broadcast + dev there`,
      "link set there up",
      "route add 224.0.0.0/4 dev there",
    ])
      await runThere("ip", ...words(command));
    await plugIn();
  },

  async afterAll() {
    holder.kill();
    await once(holder, "exit");
  },
};

module.exports = { BROADCAST, ELSEWHERE, HERE, THERE, mochaHooks, plugIn, runThere, spawnThere, unplug };
