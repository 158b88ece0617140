// Random messages, faults, deploys and restarts on a floor of real nodes, beside a plain model of its light.
const { VirtualClock } = require("../../support/clock");
const { Computer } = require("./computer");
const { Devices } = require("./devices");
const { Dice } = require("./dice");
const { anyEdit, touch } = require("./edits");
const { Inspector } = require("./inspector");
const { Ledger } = require("./ledger");
const { LONGEST_FADE_MS, Messages } = require("./messages");
const { Model } = require("./model");
const { Plan, STRIPS } = require("./plan");

const OPERATIONS = { message: 60, wait: 24, look: 4, deploy: 6, restart: 1, powerCut: 2, correctDate: 1 };
/** For every third round. The others can be checked at any time, and more strictly. */
const WITH_FAULTS = { ...OPERATIONS, fault: 6, repair: 4 };
const OPERATIONS_PER_ROUND = 100;

/** What a valid message may end in while the hardware misbehaves. */
const FAULT_OUTCOMES = ["deferred", "TIMEOUT", "NACK", "CRC", "CHAIN_BROKEN", "VERIFY_FAILED", "CLOSED"];
/** Longer than two rounds of the PWM refresh. */
const CALM_MS = 16_000;
/** A change that is not urgent is written after 2 s. */
const SAVED_AFTER_MS = 2002;
/** A file may be written 30 times in a row for each urgency, and 10 times for brief layers. */
const CHANGES_WITHIN_ALLOWANCE = 20;
const DAYS_MS = 3 * 86_400_000;
const STEPS_TO_TELL = Number(process.env.STEPS ?? 25);

class Floor {
  /** How often each kind of deploy and restart came. */
  happenings = {};
  #rounds = 0;
  #story = [];
  #faulty = false;
  /** Since every file was last opened. */
  #since = { atMs: 0, changes: 0, dateMoved: false };

  constructor(seed) {
    this.clock = new VirtualClock();
    this.dice = new Dice(seed);
    this.plan = new Plan();
    this.model = new Model(this.clock, this.plan);
    this.messages = new Messages(this);
    this.devices = new Devices(this.clock, new Dice(~seed));
    this.computer = new Computer(this.clock, this.devices.connectorOf);
    this.inspector = new Inspector(this);
    this.ledger = new Ledger();
  }

  get outcomes() {
    return this.ledger.outcomes;
  }

  /** After each round the faults stop, every message must have ended, and the devices must show the model. */
  async run(operations) {
    try {
      if (this.#rounds === 0) await this.#open();
      for (let done = 0; done < operations; done += OPERATIONS_PER_ROUND) {
        const weights = ++this.#rounds % 3 === 0 ? WITH_FAULTS : OPERATIONS;
        for (let i = 0; i < OPERATIONS_PER_ROUND; i++) await this[this.dice.weighted(weights)]();
        this.repair();
        await this.clock.advance(this.#faulty ? CALM_MS : LONGEST_FADE_MS);
        this.#faulty = false;
        await this.look();
        this.ledger.check();
      }
    } catch (error) {
      throw new Error(`${error.message}\nin round ${this.#rounds}, after:\n${this.#story.join("\n")}`, {
        cause: error,
      });
    }
  }

  async close() {
    await this.computer.dispose();
    this.ledger.dispose();
  }

  message({ surface, action, kind, msg } = this.messages.any()) {
    const node = this.computer.node(`${surface}.${action}`);
    if (!node) return;
    this.#tell(`${node.id} ${JSON.stringify(msg)}`);
    this.#since.changes++;
    const apply = () => (kind === "nonsense" ? "INVALID_INPUT" : this.model[kind](surface, msg, action));
    const code = this.plan.has(surface) ? apply() : "INVALID_CONFIG";
    this.ledger.send(
      node,
      msg,
      code ? [code] : ["sent", "superseded", ...(this.#faulty ? FAULT_OUTCOMES : [])],
    );
    // The node takes the message in before anything else happens.
    return this.clock.advance(0);
  }

  wait() {
    return this.clock.advance(this.dice.pick([2, 2, 4, 8, 20, 60, 600]));
  }

  async look() {
    if (!this.#faulty) await this.inspector.look();
  }

  fault() {
    this.#tell("fault");
    this.#faulty = true;
    this.ledger.allow(FAULT_OUTCOMES);
    this.dice.pick(this.dice.pick(this.devices.links).faults)();
  }

  repair() {
    for (const link of this.devices.links) link.repair();
  }

  correctDate() {
    this.#setDateError(0);
  }

  /** Half of them come in the middle of traffic. The others wait for it, so that every packet is the deploy's. */
  async deploy(type = this.dice.pick(["full", "flows", "nodes", "nodes"])) {
    const { dice, plan, model, computer } = this;
    const isGuarded = !this.#faulty && dice.oneIn(2);
    if (isGuarded) await this.look();
    const before = model.stacks;
    const owners = new Map(model.layers.map(({ node }) => [node, computer.node(node)]));
    const isEdited = dice.oneIn(2);
    this.#happen(`${type} deploy`, isEdited ? anyEdit(this, { isRunning: true }) : touch(plan, dice));
    this.#endDeletedLayers();
    if (isGuarded) this.inspector.guard(before);

    const colour = this.messages.any("paint");
    const meanwhile = () => void this.message({ ...colour, msg: { ...colour.msg, fade: 0 } });
    // After an edit, either layout would be right for such a message.
    await computer.deploy(plan.flow, type, isEdited ? undefined : meanwhile);
    this.inspector.allowForSetUp();
    model.endLayers(({ kept, node }) => !kept && computer.node(node) !== owners.get(node));
    if (type === "full") this.#opened();
    if (isGuarded) await this.#endGuard();
  }

  async restart() {
    this.#happen("restart");
    this.#opened();
    await this.computer.stop();
    await this.#boot();
  }

  async powerCut() {
    // Past its allowance a file is written minutes late, and the model cannot say what it holds.
    if (this.#since.changes > CHANGES_WITHIN_ALLOWANCE) await this.deploy("full");
    for (let i = this.dice.below(8); i > 0; i--) await this.message();
    const { milder, ...last } = this.messages.urgent();
    if (milder && !this.dice.oneIn(3)) await this.message({ ...last, msg: { ...last.msg, ...milder } });
    await this.clock.advance(SAVED_AFTER_MS);
    await this.message(last);
    await this.clock.advance(0);
    this.#happen("power cut");
    this.ledger.allow(FAULT_OUTCOMES);
    for (const link of this.devices.links) link.unplug();
    await this.computer.losePower();
    this.repair();
    await this.#boot();
  }

  async #open() {
    await this.computer.start(this.plan.flow);
    this.inspector.allowForSetUp();
    for (const surface of Object.keys(STRIPS))
      await this.message({ surface, action: "colour", kind: "paint", msg: { payload: [96, 0, 0] } });
  }

  async #boot() {
    const { dice, model, clock } = this;
    if (dice.oneIn(2)) for (const link of this.devices.links) link.powerCycle();
    await clock.advance(dice.pick([600, 3000]));
    if (dice.oneIn(3)) this.#setDateError(dice.pick([-DAYS_MS, DAYS_MS]));
    if (dice.oneIn(3)) this.#tell(anyEdit(this, { isRunning: false }));
    this.#endDeletedLayers();
    model.endLayers(({ kept }) => !kept);

    // With a wrong date nobody can tell how long Node-RED was down. What has an end must only not outstay it.
    const { dateMoved } = this.#since;
    const longestMs = Math.max(LONGEST_FADE_MS, model.longestLayerMs(this.#since.atMs) + 1);
    if (!dateMoved) this.inspector.guard(model.stacks);
    this.#opened();
    await this.computer.start(this.plan.flow);
    this.inspector.allowForSetUp();
    if (dateMoved) await clock.advance(longestMs);
    await this.#endGuard();
  }

  async #endGuard() {
    await this.inspector.endGuard();
    await this.look();
  }

  #opened() {
    this.#since = { atMs: this.clock.now(), changes: 0, dateMoved: false };
  }

  #endDeletedLayers() {
    this.model.endLayers(({ node, surface }) => !this.plan.has(node) || !this.plan.has(surface));
  }

  #setDateError(errorMs) {
    if (errorMs === this.computer.dateErrorMs) return;
    this.#tell(`the date is off by ${errorMs} ms`);
    this.computer.dateErrorMs = errorMs;
    this.#since.dateMoved = true;
  }

  #happen(what, detail = "") {
    this.#tell(`${what} ${detail}`);
    this.happenings[what] = (this.happenings[what] ?? 0) + 1;
    // A fade that the next strip takes up is "deferred".
    this.ledger.allow(["deferred"]);
    this.ledger.excuseCatch();
  }

  #tell(step) {
    this.#story = [...this.#story, `${this.clock.now()} ms: ${step.slice(0, 240)}`].slice(-STEPS_TO_TELL);
  }
}

module.exports = { Floor };
