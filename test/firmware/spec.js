/** The tables of docs/internals/bridge-protocol.md, kept apart from the implementations that they check. */

const STATUSES = `ok more badRequest unknownOp badVersion noSession outOfSequence badStrip notReady tooLong
  driverError stalled timeout crc chainLength evaluationOver`.split(/\s+/);

const upTo = (max) => [0, max];
const [ADDRESS, DEVICE] = [upTo(4095), [1, 4079]];
const call = (op, ...ranges) => ({ op, ranges });
const write = (op, ...ranges) => ({ op, ranges, repeats: true });

const OPS = {
  hello: { op: 0x01 },
  initInterface: call(0x02),
  setTimeout: call(0x03, upTo(0xffff), upTo(0xffff)),
  initStrip: call(0x04, DEVICE, upTo(1), upTo(1), upTo(1), DEVICE),
  reset: call(0x05),
  block: { op: 0x06 },
  setRgb: write(0x10, upTo(255), upTo(255), upTo(255), ADDRESS),
  setDim: write(0x11, upTo(3), upTo(3), upTo(3), ADDRESS),
  defineMcast: write(0x12, upTo(511), upTo(4079)),
  setPwmRed: write(0x13, upTo(4095), ADDRESS),
  setPwmGreen: write(0x14, upTo(4095), ADDRESS),
  setPwmBlue: write(0x15, upTo(4095), ADDRESS),
  setCurGreen: write(0x16, upTo(15), ADDRESS),
  setCurBlue: write(0x17, upTo(15), ADDRESS),
  setBias: write(0x18, upTo(15), ADDRESS),
  setConfig: write(0x19, upTo(4095), ADDRESS),
  setTrgAdcCal: write(0x1a, upTo(1), ADDRESS),
  setAdcDac: write(0x1b, upTo(511), ADDRESS),
  setTempOffset: write(0x1c, upTo(511), ADDRESS),
  setTcBase: write(0x1d, upTo(511), ADDRESS),
  setTcOffset: write(0x1e, upTo(511), ADDRESS),
  setTcLookup: write(0x1f, upTo(10), upTo(511), ADDRESS),
  test: write(0x20, [1, 6], ADDRESS),
  ping: call(0x30, DEVICE),
  readStatus: call(0x31, DEVICE),
  readTemp: call(0x32, DEVICE),
  readDiagnostic: call(0x33, DEVICE),
  readParam: call(0x34, [1, 12], DEVICE),
  readPwmRed: call(0x35, DEVICE),
  readPwmGreen: call(0x36, DEVICE),
  readPwmBlue: call(0x37, DEVICE),
};

/** How long a host must leave a chain alone, rounded up past a timer that fires early. */
const HOLD_OFF_MS = { current: 34, ping: 92, read: 626 };

const u16 = (...numbers) => Buffer.from(numbers.flatMap((number) => [number & 0xff, number >> 8]));
const hex = (text) => Buffer.from(text.replaceAll(" ", ""), "hex");

const record = (kind, address, count, bytes) => Buffer.of(...u16(kind * 4096 + address), count, ...bytes);
const rgbRecord = (address, colours) => record(1, address, colours.length, colours.flat());
const dimRecord = (address, shifts) =>
  record(
    2,
    address,
    shifts.length,
    shifts.map(([red, green, blue]) => red + 4 * green + 16 * blue),
  );

/** The application note's scaling, at the factory's PWM maximum. */
const outputs = (colour) => colour.map((value) => (4095 * value + 128) >> 8);
const DARK = [0, 0, 0];

/** The two halves of a time-out. */
const microseconds = (count) => [count & 0xffff, count >>> 16];

module.exports = {
  microseconds,
  DARK,
  dimRecord,
  hex,
  HOLD_OFF_MS,
  OPS,
  outputs,
  record,
  rgbRecord,
  STATUSES,
  u16,
};
