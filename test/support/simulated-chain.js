const { SimulatedChain } = require("../../dist/lib/families/iseled/simulator");
const { VirtualClock } = require("./clock");

/** The arguments of Init_Strip. */
const setup = ({ first = 1, crc = 1, compensation = 0, phaseShift = 0 } = {}) => [
  first,
  crc,
  compensation,
  phaseShift,
];

/** A chain, of three devices by default, just after its init. */
function initialised({ init, ...options } = {}) {
  const clock = new VirtualClock();
  const chain = new SimulatedChain({ length: 3, clock, ...options });
  chain.init(setup(init));
  /** A read's data in chain order. */
  const read = (name, ...args) =>
    chain
      .read(name, args)
      .words.map((word) => word & 0xfff)
      .reverse();
  const measure = (test) => {
    chain.write("test", [test, 0]);
    return read("readDiagnostic");
  };
  const restart = () => {
    chain.reset();
    return chain.init(setup(init));
  };
  return { clock, chain, read, measure, restart };
}

module.exports = { initialised, setup };
