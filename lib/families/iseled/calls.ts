/** The `digLED_*` API as a table. Validation, encoding and the simulator all follow from it. */
import type { Range } from "../../core/values";

export const MAX_DEVICES = 4079;
export const BROADCAST = 0;
export const GROUP_COUNT = 16;

/** Assumed: the documents give the range 4080-4095, but not which address is which group (1-16). `Groups` checks it. */
export function groupAddress(group: number): number {
  return MAX_DEVICES + group;
}

export interface Call {
  readonly op: number;
  /** A write may repeat its arguments in one request. Init, ping and reads return one word a device. */
  readonly kind: "control" | "write" | "init" | "ping" | "read";
  /** In the order of the vendor's prototype, which is also their order on the wire. */
  readonly args: Readonly<Record<string, Range>>;
}

const upTo = (max: number): Range => ({ min: 0, max });
const flag = upTo(1);
const device = { min: 1, max: MAX_DEVICES };
const address = upTo(4095);

const write = <Args>(op: number, args: Args) => ({ op, kind: "write", args: { ...args, address } }) as const;
const read = (op: number, args?: Call["args"]) =>
  ({ op, kind: "read", args: { ...args, chainLength: device } }) as const;

export const CALLS = {
  initInterface: { op: 0x02, kind: "control", args: {} },
  setTimeout: { op: 0x03, kind: "control", args: { low: upTo(0xffff), high: upTo(0xffff) } },
  initStrip: {
    op: 0x04,
    kind: "init",
    args: {
      firstAddress: device,
      crcEnable: flag,
      tempCmpEnable: flag,
      phaseShift: flag,
      chainLength: device,
    },
  },
  reset: { op: 0x05, kind: "control", args: {} },

  setRgb: write(0x10, { red: upTo(255), green: upTo(255), blue: upTo(255) }),
  setDim: write(0x11, { red: upTo(3), green: upTo(3), blue: upTo(3) }),
  defineMcast: { op: 0x12, kind: "write", args: { value: upTo(511), address: upTo(MAX_DEVICES) } },
  setPwmRed: write(0x13, { value: upTo(4095) }),
  setPwmGreen: write(0x14, { value: upTo(4095) }),
  setPwmBlue: write(0x15, { value: upTo(4095) }),
  setCurGreen: write(0x16, { value: upTo(15) }),
  setCurBlue: write(0x17, { value: upTo(15) }),
  setBias: write(0x18, { value: upTo(15) }),
  setConfig: write(0x19, { value: upTo(4095) }),
  setTrgAdcCal: write(0x1a, { mode: flag }),
  setAdcDac: write(0x1b, { value: upTo(511) }),
  setTempOffset: write(0x1c, { value: upTo(511) }),
  setTcBase: write(0x1d, { value: upTo(511) }),
  setTcOffset: write(0x1e, { value: upTo(511) }),
  setTcLookup: write(0x1f, { index: upTo(10), value: upTo(511) }),
  test: write(0x20, { test: { min: 1, max: 6 } }),

  ping: { op: 0x30, kind: "ping", args: { chainLength: device } },
  readStatus: read(0x31),
  readTemp: read(0x32),
  readDiagnostic: read(0x33),
  readParam: read(0x34, { parameter: { min: 1, max: 12 } }),
  readPwmRed: read(0x35),
  readPwmGreen: read(0x36),
  readPwmBlue: read(0x37),
} as const satisfies Record<string, Call>;

export type CallName = keyof typeof CALLS;

export type CallsOfKind<Kind extends Call["kind"]> = {
  [Name in CallName]: (typeof CALLS)[Name]["kind"] extends Kind ? Name : never;
}[CallName];
