// A real Node-RED process with the probe inside.
const assert = require("node:assert/strict");
const { once } = require("node:events");
const fs = require("node:fs");
const net = require("node:net");
const os = require("node:os");
const path = require("node:path");
const { createInterface } = require("node:readline");
const { makeUserDir, startNodeRed } = require("../../test/support/node-red");
const manifest = require("../../package.json");
const { nowMs } = require("./time");

const STOCK = "node-red-node-serialport";
/** What each side has installed beside Node-RED's own nodes. */
const PALETTES = { ledbus: [manifest.name], stock: [STOCK], bare: [] };

class Host {
  #server;
  #socket;
  #lines;
  #nextProfile;

  constructor(server, socket, nextProfile) {
    this.#server = server;
    this.#socket = socket;
    this.#lines = createInterface({ input: socket })[Symbol.asyncIterator]();
    this.#nextProfile = nextProfile;
    // A write to a dead process fails where its answer is awaited, with the log.
    socket.on("error", () => {});
  }

  /** Calls a function of probe.js. */
  async call(...request) {
    this.#socket.write(`${JSON.stringify(request)}\n`);
    const { value, done } = await this.#lines.next();
    if (done) throw new Error(`Node-RED has stopped:\n${this.log()}`);
    const { result, error } = JSON.parse(value);
    if (error) throw new Error(error);
    return result;
  }

  log() {
    return this.#server.log();
  }

  /** Resolves with the time at which the node was handed the last message. */
  async send(to, messages, perSecond) {
    await this.call("load", messages);
    return (await this.call("play", { to, perSecond })).lastAtMs;
  }

  /** The processor time that Node-RED uses while `work` runs, and that as a percentage of one core. */
  async cpuDuring(work) {
    const before = await this.call("cpu");
    await work();
    const after = await this.call("cpu");
    const cpuMs = after.cpuMs - before.cpuMs;
    return { cpuMs, percent: (100 * cpuMs) / (after.atMs - before.atMs) };
  }

  /** The time from the request until the flows have started. `type` is "full", "flows" or "nodes". */
  async deployMs(flows, type) {
    await this.call("watchNextStart");
    const askedAtMs = nowMs();
    await this.#server.deploy(flows, type);
    return (await this.call("startedAtMs")) - askedAtMs;
  }

  /** Returns the results of `runs` trials, which are what a profile covers. Each trial gets its own number. */
  async repeat({ warmUps = 1, runs }, trial) {
    for (let i = 0; i < warmUps; i++) await trial(i);
    const profile = this.#nextProfile?.();
    if (profile) await this.call("startProfile");
    const results = [];
    for (let i = 0; i < runs; i++) results.push(await trial(warmUps + i));
    if (profile) await this.call("saveProfile", profile);
    return results;
  }

  async stop() {
    const errors = this.log().match(/\[error\].*/g);
    await this.#server.stop();
    this.#socket.destroy();
    fs.rmSync(this.#server.userDir, { recursive: true, force: true });
    if (errors) throw new Error(`Node-RED logged ${errors.length} errors, first: ${errors[0]}`);
  }
}

/** `side` is "ledbus", "stock" or "bare". `nextProfile` names a file for each profile, if any is wanted. */
async function startHost(side, flows, nodeFlags, nextProfile) {
  const userDir = side === "ledbus" ? makeUserDir() : fs.mkdtempSync(path.join(os.tmpdir(), "ledbus-"));
  const socketPath = path.join(userDir, "probe");
  // Node-RED loads every node package that is installed beside it, such as the dashboard. It ignores scopes here.
  const nodesExcludes = Object.keys(manifest.devDependencies)
    .filter((name) => name.includes("node-red-") && !PALETTES[side].includes(name))
    .map((name) => path.basename(name));
  const env = {
    NODE_OPTIONS: `${nodeFlags} --require ${JSON.stringify(require.resolve("./probe"))}`,
    BENCH_SOCKET: socketPath,
  };
  let server;
  try {
    server = await startNodeRed({ flows, userDir, settings: { nodesExcludes }, env });
    assert.deepEqual(
      await paletteOf(server),
      PALETTES[side],
      `The ${side} side has the wrong nodes installed`,
    );
    const socket = net.connect(socketPath);
    await once(socket, "connect");
    return new Host(server, socket, nextProfile);
  } catch (error) {
    await server?.stop();
    fs.rmSync(userDir, { recursive: true, force: true });
    throw error;
  }
}

async function paletteOf({ url }) {
  const sets = await (await fetch(`${url}/nodes`, { headers: { accept: "application/json" } })).json();
  return [...new Set(sets.map((set) => set.module))].filter((name) => name !== "node-red");
}

module.exports = { startHost };
