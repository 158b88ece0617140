// An emulated I2C bus with KTD2026/KTD2027 chips, for the real i2c-bus addon in a child process. See i2c.c.
const fs = require("node:fs");
const os = require("node:os");
const path = require("node:path");
const { compile } = require("./native");

/** Linux's numbers, for `fail` and the log. */
const ERRNO = { EIO: 5, ENXIO: 6, EAGAIN: 11, EBUSY: 16, ENODEV: 19, ETIMEDOUT: 110, EREMOTEIO: 121 };

/** Offsets in struct chip. */
const FIELD = {
  registers: 0,
  channels: 10,
  vanished: 11,
  claimed: 12,
  failure: 13,
  reads: 14,
  keepsRegisters: 15,
};
const CHIP_BYTES = 17;
/** What a standard read may give, in the order of i2c.c. */
const READS = ["ones", "zeros", "nack", "echo", "junk", "arbitration", "true"];
const ADDRESS_COUNT = 128;
const RESET_VALUES = [0x00, 0, 0, 0, 0x00, 0, 0x4f, 0x4f, 0x4f, 0x4f];

class I2cBus {
  #directory = fs.mkdtempSync(path.join(os.tmpdir(), "ledbus-i2c-"));
  #chips;
  #file;
  #fd;

  constructor(bus, chips) {
    this.bus = bus;
    this.#chips = chips;
    this.#file = path.join(this.#directory, `i2c-${bus}`);
    /** The whole environment for the child. */
    this.env = {
      ...process.env,
      LD_PRELOAD: compile("i2c.c", ["-shared", "-fPIC", "-ldl"]),
      LEDBUS_I2C_RIG: this.#directory,
      // With io_uring, Node would open files without passing through the C library.
      UV_USE_IO_URING: "0",
    };
    this.clear();
    this.replug();
  }

  /**
   * Every transfer since the start or the last `clear`: `{type: "read" | "write", timeMs, address, register, value, errno}`.
   * `timeMs` is on the clock of `process.hrtime`, and `errno` is 0 for success. A failed read has no value.
   */
  get transfers() {
    const lines = fs.readFileSync(`${this.#file}.log`, "utf8").split("\n").slice(0, -1);
    return lines.map((line) => {
      const [type, ...numbers] = line.split(" ");
      const [timeUs, address, register, value, errno] = numbers.map(Number);
      return { type, timeMs: timeUs / 1000, address, register, value: value < 0 ? undefined : value, errno };
    });
  }

  clear() {
    fs.writeFileSync(`${this.#file}.log`, "");
  }

  /** Registers 0 to 9. */
  registers(address) {
    return this.#read(address, "registers", RESET_VALUES.length);
  }

  /** The current that flows in each channel, D1 first. */
  milliamps(address) {
    const registers = this.registers(address);
    const [length] = this.#read(address, "channels", 1);
    return Array.from({ length }, (_, channel) => {
      const on = ((registers[4] >> (2 * channel)) & 0b11) === 0b01;
      return on ? Math.min(24, (registers[6 + channel] + 1) * 0.125) : 0;
    });
  }

  /** Chooses one of READS, until the next `replug`. */
  answerReads(address, reads) {
    if (!READS.includes(reads)) throw new Error(`reads must be one of ${READS}`);
    this.#write(address, "reads", [READS.indexOf(reads)]);
  }

  /** The chip stops acknowledging but keeps its registers, as with a loose data wire. */
  vanish(address) {
    this.#write(address, "vanished", [1]);
  }

  /** The chip loses power and comes back with its reset values. */
  powerCycle(address) {
    this.#write(address, "registers", RESET_VALUES);
  }

  /** Every transfer to the address fails with this errno. */
  fail(address, errno) {
    this.#write(address, "failure", [errno]);
  }

  /** A kernel driver owns the address. As on Linux, descriptors that already have it are not affected. */
  claim(address) {
    this.#write(address, "claimed", [1]);
  }

  /** Ends `vanish`, `fail` and `claim`. */
  restore(address) {
    for (const field of ["vanished", "failure", "claimed"]) this.#write(address, field, [0]);
  }

  /** Removes the bus. Descriptors that are open on it stay dead. */
  unplug() {
    fs.rmSync(this.#file, { force: true });
  }

  /** Brings the bus back, with every chip freshly powered. */
  replug() {
    if (this.#fd !== undefined) fs.closeSync(this.#fd);
    const draft = `${this.#file}.new`;
    this.#fd = fs.openSync(draft, "w+");
    fs.ftruncateSync(this.#fd, ADDRESS_COUNT * CHIP_BYTES);
    for (const { address, channels = 4, reads = "ones", keepsRegisters = false } of this.#chips) {
      this.#write(address, "channels", [channels]);
      this.#write(address, "keepsRegisters", [Number(keepsRegisters)]);
      this.answerReads(address, reads);
      this.powerCycle(address);
    }
    fs.renameSync(draft, this.#file);
  }

  close() {
    if (this.#fd !== undefined) fs.closeSync(this.#fd);
    this.#fd = undefined;
    fs.rmSync(this.#directory, { recursive: true, force: true });
  }

  #read(address, field, length) {
    const bytes = Buffer.alloc(length);
    fs.readSync(this.#fd, bytes, 0, length, address * CHIP_BYTES + FIELD[field]);
    return [...bytes];
  }

  #write(address, field, values) {
    fs.writeSync(this.#fd, Buffer.from(values), 0, values.length, address * CHIP_BYTES + FIELD[field]);
  }
}

/**
 * `chips` lists `{address, channels, reads, keepsRegisters}`: 4 channels (the default) for a KTD2027, 3 for a KTD2026.
 * By default a read gives 0xFF, and a chip that is not always on loses its registers at each transfer.
 */
function openI2cBus({ bus = 1, chips = [{ address: 0x30 }] } = {}) {
  return new I2cBus(bus, chips);
}

module.exports = { ERRNO, openI2cBus, READS };
