const { Random } = require("../../../dist/lib/core/random");

class Dice extends Random {
  pick(choices) {
    return choices[this.below(choices.length)];
  }

  oneIn(count) {
    return this.below(count) === 0;
  }

  /** One of the keys, each as often as its weight says. */
  weighted(weights) {
    return this.pick(Object.entries(weights).flatMap(([key, weight]) => new Array(weight).fill(key)));
  }

  /** Positions like "3-7" or "7-3". */
  range(count) {
    return `${this.below(count)}-${this.below(count)}`;
  }
}

module.exports = { Dice };
