import { MAX_DEVICES } from "./calls";
import { STATUS_FLAGS } from "./datasheet";

/** Reading clears the devices' status flags, so they are kept here until the user has seen them. */
export class KeptFlags {
  private readonly flags = new Uint16Array(MAX_DEVICES);
  /** How many devices, from the first, may have taken one of our own commands for an undefined one. */
  private provoked = 0;

  /** A chain that has just powered up does not know a reset, and only its first device sees it. */
  excuseReset(): void {
    this.provoked = Math.max(this.provoked, 1);
  }

  /** Devices that are still initialised do not know an init, and pass it on. */
  excuseInit(): void {
    this.provoked = MAX_DEVICES;
  }

  keep(device: number, status: number): void {
    this.flags[device] |= device < this.provoked ? status & ~STATUS_FLAGS.undefinedCommand : status;
  }

  /** The words of a status read, which has cleared what we provoked. */
  keepAll(words: readonly number[]): void {
    words.forEach((word, device) => this.keep(device, word));
    this.provoked = 0;
  }

  take(devices: number): number[] {
    const flags = Array.from(this.flags.subarray(0, devices));
    this.flags.fill(0, 0, devices);
    return flags;
  }
}
