/** An I2C link over Linux's /dev/i2c-N, through the optional i2c-bus module. */
import { access, constants } from "node:fs/promises";
import { createRequire } from "node:module";
import type * as I2cBus from "i2c-bus";
import { hexAndDecimal, LedbusError, messageOf } from "../core/errors";
import { Lifecycle, offline, systemCode } from "./lifecycle";
import type { Connector, I2cLink, LinkEvents } from "./link";

export interface I2cOptions {
  readonly bus: number;
}

export function i2cConnector({ bus }: I2cOptions): Connector<I2cLink> {
  return async (events) => {
    const driver = loadDriver();
    const absence = await checkBus(bus);
    if (absence) throw absence;
    return new LinuxI2cLink(driver, bus, events);
  };
}

function loadDriver(): typeof I2cBus {
  if (process.platform !== "linux") {
    throw new LedbusError("UNSUPPORTED", `I2C needs Linux, not ${process.platform}: use the simulator here`);
  }
  try {
    return createRequire(__filename)("i2c-bus") as typeof I2cBus;
  } catch (cause) {
    const absent = systemCode(cause) === "MODULE_NOT_FOUND";
    const [problem, verb] = absent ? ["not installed", "install"] : ["not built for this Node.js", "rebuild"];
    throw new LedbusError(
      "UNSUPPORTED",
      `I2C needs the i2c-bus module, which is ${problem}: install a C++ compiler, make and Python, ` +
        `run "npm ${verb} i2c-bus" in the Node-RED user directory, and restart`,
      { cause },
    );
  }
}

/** Why the bus cannot be used, if so. i2c-bus itself opens nothing before the first transfer. */
async function checkBus(bus: number): Promise<LedbusError | undefined> {
  const path = `/dev/i2c-${bus}`;
  try {
    await access(path, constants.R_OK | constants.W_OK);
    return undefined;
  } catch (cause) {
    const problem =
      systemCode(cause) === "ENOENT"
        ? "does not exist: enable I2C and load i2c-dev, or check the bus number"
        : `cannot be opened (${systemCode(cause)}): add this user to its group (usually "i2c")`;
    return offline(`I2C bus ${path} ${problem}`, cause);
  }
}

/** Linux's numbers. i2c-bus gives no name for several of them. */
const ERRNO = { EIO: 5, ENXIO: 6, EBUSY: 16, ENODEV: 19, ESHUTDOWN: 108, ETIMEDOUT: 110, EREMOTEIO: 121 };

function explainFailure(bus: number, address: number, cause: NodeJS.ErrnoException): LedbusError {
  const chip = `I2C address ${hexAndDecimal(address)} on bus ${bus}`;
  if (cause.syscall === "setAddr" && cause.errno === ERRNO.EBUSY) {
    const text = `${chip} is claimed by a kernel driver: unbind it, or remove its device tree overlay`;
    return new LedbusError("HARDWARE", text, { cause });
  }
  switch (cause.errno) {
    // Adapters differ in how they report a missing acknowledge.
    case ERRNO.EREMOTEIO:
    case ERRNO.ENXIO:
    case ERRNO.EIO:
      return new LedbusError("NACK", `${chip} did not acknowledge: check the address, wiring and power`, {
        cause,
      });
    case ERRNO.ETIMEDOUT:
      return new LedbusError("TIMEOUT", `${chip} timed out: check the pull-ups, and for a line held low`, {
        cause,
      });
    case ERRNO.ENODEV:
    case ERRNO.ESHUTDOWN:
      return offline(`I2C bus /dev/i2c-${bus} was disconnected`, cause);
    default:
      return new LedbusError("HARDWARE", `${chip} failed: ${messageOf(cause)}`, { cause });
  }
}

class LinuxI2cLink implements I2cLink {
  private readonly life: Lifecycle;
  /** One for each address, so that one can be dropped alone. */
  private readonly handles = new Map<number, I2cBus.PromisifiedBus>();
  private lastTransfer: Promise<unknown> = Promise.resolve();

  constructor(
    private readonly driver: typeof I2cBus,
    private readonly bus: number,
    events: LinkEvents,
  ) {
    this.life = new Lifecycle(events);
  }

  async writeByte(address: number, register: number, value: number): Promise<void> {
    await this.enqueue(address, (handle) => handle.writeByte(address, register, value));
  }

  readByte(address: number, register: number): Promise<number> {
    return this.enqueue(address, (handle) => handle.readByte(address, register));
  }

  close(): Promise<void> {
    return this.life.close(async () => {
      await this.lastTransfer;
      await Promise.all([...this.handles.keys()].map((address) => this.drop(address)));
    });
  }

  private enqueue<T>(address: number, transfer: (handle: I2cBus.PromisifiedBus) => Promise<T>): Promise<T> {
    const result = this.lastTransfer.then(async () => {
      if (!this.life.isUp) throw offline(`I2C bus /dev/i2c-${this.bus} is no longer open`);
      try {
        return await transfer(this.handleFor(address));
      } catch (error) {
        throw await this.diagnose(address, error as NodeJS.ErrnoException);
      }
    });
    this.lastTransfer = result.catch(() => undefined);
    return result;
  }

  private handleFor(address: number): I2cBus.PromisifiedBus {
    const handle = this.handles.get(address) ?? this.driver.openSync(this.bus).promisifiedBus();
    this.handles.set(address, handle);
    return handle;
  }

  private async diagnose(address: number, cause: NodeJS.ErrnoException): Promise<LedbusError> {
    // i2c-bus keeps a descriptor whose address was refused, and would send the next transfer to address 0.
    if (cause.syscall === "setAddr") await this.drop(address);
    // An unplugged adapter can fail with the same numbers as a missing chip.
    const error = (await checkBus(this.bus)) ?? explainFailure(this.bus, address, cause);
    if (error.code === "OFFLINE") this.life.lost(error);
    return error;
  }

  private async drop(address: number): Promise<void> {
    const handle = this.handles.get(address);
    this.handles.delete(address);
    await handle?.close().catch(() => undefined);
  }
}
