// Node-RED's own runtime with the real ledbus nodes, on a virtual clock and simulated links.
// The test helper would not do: it waits on real time, and its spies remember every call.
const assert = require("node:assert/strict");
const { EventEmitter } = require("node:events");
const fs = require("node:fs");
const os = require("node:os");
const path = require("node:path");
const catchNode = require("@node-red/nodes/core/common/25-catch");
const registry = require("@node-red/registry/lib/util");
const nodes = require("@node-red/runtime/lib/nodes");
const { events, log, util } = require("@node-red/util");
const { freshModules } = require("./fresh-modules");

const NODE_FILES = ["interface", "strip", "area", "set-rgb", "dim", "effect", "scene"];
const FLOW_EVENTS = ["flows:stopping", "flows:stopped", "flows:starting", "flows:started"];
const FIRST_DATE = Date.UTC(2030, 0, 1);
/** Node-RED gives a node this long to close. */
const LONGEST_DEPLOY_MS = 15_000;

class Computer {
  /** How far its date is wrong. */
  dateErrorMs = 0;
  #clock;
  #connectorOf;
  #userDir = fs.mkdtempSync(path.join(os.tmpdir(), "ledbus-floor-"));
  /** The flow events of the running Node-RED alone, so that the ledbus of an earlier one hears none. */
  #events;
  #timers = new Set();
  #relays = FLOW_EVENTS.map((name) => [name, (event) => this.#events.emit(name, event)]);

  /** `connectorOf` gives the link for an interface's id. */
  constructor(clock, connectorOf) {
    this.#clock = clock;
    this.#connectorOf = connectorOf;
    for (const [name, relay] of this.#relays) events.on(name, relay);
  }

  node(id) {
    return nodes.getNode(id);
  }

  async start(flows) {
    this.#events = new EventEmitter();
    const RED = this.#initRuntime(flows);
    const load = freshModules();
    Object.assign(load("lib/core/clock").systemClock, this.#clockFromNow());
    catchNode(RED);
    RED.nodes.registerType("sink", function (definition) {
      RED.nodes.createNode(this, definition);
    });
    for (const name of NODE_FILES) load(`nodes/${name}`)(name === "interface" ? this.#wired(RED) : RED);
    await nodes.loadFlows();
    await this.#finish(nodes.startFlows());
  }

  /** `meanwhile` is called when the nodes that the deploy stops have begun to close. */
  async deploy(flows, type, meanwhile = () => {}) {
    this.#events.once("flows:stopping", () => queueMicrotask(meanwhile));
    const started = EventEmitter.once(this.#events, "flows:started");
    await this.#finish(Promise.all([nodes.setFlows(flows, null, type), started]));
  }

  async stop() {
    await this.#finish(nodes.stopFlows());
    assert.equal(this.#timers.size, 0, "timers left after Node-RED has stopped");
  }

  /** The nodes have to be closed all the same, so what they write from now on is thrown away. Unplug the links first. */
  async losePower() {
    const [folder, copy] = ["ledbus", "at-power-cut"].map((name) => path.join(this.#userDir, name));
    fs.cpSync(folder, copy, { recursive: true });
    await this.stop();
    fs.rmSync(folder, { recursive: true });
    fs.renameSync(copy, folder);
  }

  async dispose() {
    await this.#finish(nodes.stopFlows());
    nodes.clearRegistry();
    for (const [name, relay] of this.#relays) events.off(name, relay);
    fs.rmSync(this.#userDir, { recursive: true });
  }

  #initRuntime(flows) {
    const ignore = () => {};
    const runtime = {
      nodes,
      log,
      util,
      settings: { userDir: this.#userDir, available: () => false, get: ignore },
      storage: { getFlows: async () => ({ flows, credentials: {} }), saveFlows: async () => {} },
      plugins: { registerPlugin: ignore, getPlugin: ignore, getPluginsByType: () => [] },
      library: { register: ignore },
      adminApp: { get: ignore, post: ignore },
    };
    nodes.clearRegistry();
    nodes.init(runtime);
    registry.init(runtime);
    return Object.assign(registry.createNodeApi({}), { settings: runtime.settings, events: this.#events });
  }

  /** A flow is JSON, so the link is added to an interface's properties as its node is made. */
  #wired(RED) {
    const connectorOf = this.#connectorOf;
    const registerType = (type, construct) =>
      RED.nodes.registerType(type, function (definition) {
        construct.call(this, { ...definition, connector: connectorOf(definition.id) });
      });
    return { ...RED, nodes: { ...RED.nodes, registerType } };
  }

  /** It counts from 0, as that of a new process does. */
  #clockFromNow() {
    const clock = this.#clock;
    const startMs = clock.now();
    const now = () => clock.now() - startMs;
    const at = (timeMs, callback) => {
      // Rounding must not make a timer early.
      const dueMs = startMs + timeMs;
      const cancel = clock.at(dueMs - startMs < timeMs ? dueMs * (1 + Number.EPSILON) : dueMs, () => {
        this.#timers.delete(cancel);
        callback();
      });
      this.#timers.add(cancel);
      return () => (this.#timers.delete(cancel), cancel());
    };
    return { now, at, date: () => FIRST_DATE + clock.now() + this.dateErrorMs };
  }

  /** Node-RED takes turns of the event loop that no timer stands for, so time moves on in small steps. */
  async #finish(promise) {
    const endMs = this.#clock.now() + LONGEST_DEPLOY_MS;
    let pending = true;
    const finished = promise.finally(() => (pending = false));
    finished.catch(() => {});
    while (pending) {
      assert.ok(this.#clock.now() < endMs, "Node-RED is still stopping or starting");
      await this.#clock.advance(2);
    }
    await finished;
  }
}

module.exports = { Computer };
