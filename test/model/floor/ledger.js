// What became of each message, counted where a flow sees it: at a node's output, at its `done`, and at a Catch node.
const assert = require("node:assert/strict");
const { hooks } = require("@node-red/util");

class Ledger {
  /** How often each outcome came. */
  outcomes = {};
  #entries = new Map();
  #late = [];
  #lastTicket = 0;

  constructor() {
    hooks.add("onSend.ledger", (sends) => {
      for (const { msg, source } of sends) {
        if (source.node.type === "catch") this.#note(msg, `caught ${msg.ledbus?.code}`);
        else this.#note(msg, `passed on ${msg.ledbus?.status}`);
      }
    });
    hooks.add("onComplete.ledger", ({ msg, error, node }) => {
      if (node.node.type !== "catch") this.#note(msg, error ? `failed ${error.code}` : "done");
    });
  }

  /** `allowed` lists the statuses and error codes that the message may end in. */
  send(node, msg, allowed) {
    const ticket = ++this.#lastTicket;
    this.#entries.set(ticket, { what: `${node.id} ${JSON.stringify(msg)}`, allowed, events: [] });
    node.receive({ ...structuredClone(msg), ticket });
  }

  /** Lets the messages that have not ended yet end in these ways too. */
  allow(outcomes) {
    for (const entry of this.#waiting) entry.allowed = [...new Set([...entry.allowed, ...outcomes])];
  }

  /** Call before a deploy, which may close the Catch node before a message fails. */
  excuseCatch() {
    for (const entry of this.#waiting) entry.mayMissCatch = true;
  }

  /** Every message so far must have ended, in one way. */
  check() {
    assert.deepEqual(this.#late, [], "a message had another outcome long after its first");
    for (const { what, allowed, events, mayMissCatch } of this.#entries.values()) {
      const story = events.join(", ");
      const outcome = events[0]?.split(" ").at(-1);
      const proper = [`passed on ${outcome}, done`, `failed ${outcome}, caught ${outcome}`];
      if (mayMissCatch) proper.push(`failed ${outcome}`);
      assert.ok(proper.includes(story), `not exactly one outcome for ${what}: ${story || "none"}`);
      assert.ok(allowed.includes(outcome), `${what} ended in ${outcome}, not ${allowed.join(" or ")}`);
      this.outcomes[outcome] = (this.outcomes[outcome] ?? 0) + 1;
    }
    this.#entries.clear();
  }

  dispose() {
    hooks.remove("*.ledger");
  }

  get #waiting() {
    return [...this.#entries.values()].filter(({ events }) => events.length === 0);
  }

  /** The error for a link that cannot be opened belongs to no message, and has no ticket. */
  #note({ ticket }, event) {
    if (ticket !== undefined) (this.#entries.get(ticket)?.events ?? this.#late).push(event);
  }
}

module.exports = { Ledger };
