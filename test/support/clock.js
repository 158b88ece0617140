const { setImmediate } = require("node:timers/promises");

/** Lets promises run, and files be written: a job that saves would otherwise meet its deadline at once. */
async function settle() {
  do await setImmediate();
  while (process.getActiveResourcesInfo().some((name) => /^(FSReq|CloseReq)/.test(name)));
}

/** A Clock that moves only when a test says so. */
class VirtualClock {
  /** The date at which `now()` was 0. Change it to set the clock. */
  epochMs = Date.UTC(2026, 0, 1);
  #now = 0;
  #timers = [];

  now() {
    return this.#now;
  }

  date() {
    return this.epochMs + this.#now;
  }

  at(timeMs, callback) {
    const timer = { timeMs, callback };
    const later = this.#timers.findIndex((other) => other.timeMs > timeMs);
    this.#timers.splice(later < 0 ? this.#timers.length : later, 0, timer);
    return () => {
      const index = this.#timers.indexOf(timer);
      if (index >= 0) this.#timers.splice(index, 1);
    };
  }

  get pendingTimers() {
    return this.#timers.length;
  }

  /** Runs every timer of the next `ms`, and what each sets off. */
  async advance(ms) {
    const end = this.#now + ms;
    await settle();
    while (this.#timers[0]?.timeMs <= end) await this.#fireNext();
    this.#now = end;
  }

  /** Runs timers until the promise settles, and passes its result on. */
  async run(promise, limitMs = 600_000) {
    const end = this.#now + limitMs;
    let pending = true;
    const finish = () => (pending = false);
    Promise.resolve(promise).then(finish, finish);
    await settle();
    while (pending) {
      if (!(this.#timers[0]?.timeMs <= end)) throw new Error(`still pending after ${limitMs} virtual ms`);
      await this.#fireNext();
    }
    return promise;
  }

  async #fireNext() {
    const { timeMs, callback } = this.#timers.shift();
    this.#now = Math.max(this.#now, timeMs);
    callback();
    await settle();
  }
}

module.exports = { VirtualClock };
