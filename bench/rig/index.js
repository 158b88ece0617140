const fs = require("node:fs");
const path = require("node:path");
const { startBridge } = require("../../test/support/firmware");
const { openPty } = require("../../test/support/pty");
const { until } = require("../../test/support/wait");
const { Chain } = require("./chain");
const { bareFlow, ledbusFlow, stockFlow } = require("./flows");
const { startHost } = require("./host");
const { Lamps } = require("./lamps");

const PROFILES = path.join(__dirname, "../../build/profiles");

/** Starts the processes of one case, and ends them all. */
class Rig {
  /** The files written so far. */
  profiles = [];
  /** For the Node of each host that starts from now on. */
  nodeFlags = "";
  #name;
  #profiling;
  #endings = [];

  constructor(name, { profile }) {
    this.#name = name;
    this.#profiling = profile;
  }

  async pty() {
    const pty = await openPty();
    this.#endings.push(() => pty.close());
    return pty;
  }

  async lamps(count) {
    return new Lamps(await this.pty(), count);
  }

  async chain(count) {
    return (await this.bridge([count]))[0];
  }

  /** The chains of one bridge, by channel. */
  async bridge(counts) {
    const bridge = await startBridge({ chains: counts, maxChain: 4079 });
    this.#endings.push(() => bridge.stop());
    return counts.map((count, channel) => new Chain(bridge, count, channel));
  }

  /** Takes what `ledbusFlow` does. */
  ledbus(buses, extra) {
    return this.ledbusWith(ledbusFlow(buses, extra));
  }

  ledbusWith(flows) {
    return this.#host("ledbus", flows);
  }

  /** Takes what `stockFlow` does, and waits for the port. */
  async stock(port, extra) {
    const host = await this.#host("stock", stockFlow(port, extra));
    await until(() => host.log().includes(`${port.path} opened`), "the stock node to open its port");
    return host;
  }

  bare() {
    return this.#host("bare", bareFlow());
  }

  /** For what a case starts by itself. `end` returns a promise. */
  atEnd(end) {
    this.#endings.push(end);
  }

  /** Ends every process, the newest first, even if one has failed. */
  async close() {
    const errors = [];
    for (const end of this.#endings.splice(0).reverse()) await end().catch((error) => errors.push(error));
    if (errors.length > 0) throw errors[0];
  }

  async #host(side, flows) {
    const nextProfile = this.#profiling ? () => this.#nextProfile(side) : undefined;
    const host = await startHost(side, flows, this.nodeFlags, nextProfile);
    this.#endings.push(() => host.stop());
    return host;
  }

  #nextProfile(side) {
    fs.mkdirSync(PROFILES, { recursive: true });
    this.profiles.push(path.join(PROFILES, `${this.#name}-${this.profiles.length + 1}-${side}.cpuprofile`));
    return this.profiles.at(-1);
  }
}

module.exports = { Rig };
