/** What every transport offers. Links carry bytes and know nothing of LEDs. */
import type { LedbusError } from "../core/errors";

export interface Link {
  /** Releases the device. Never rejects, may be called twice, and no event follows it. */
  close(): Promise<void>;
}

export interface LinkEvents {
  /** Bytes arrived, in fragments of any size. They are valid only during the call. */
  data(bytes: Uint8Array): void;
  /** The link died. Comes at most once; the owner still calls `close`. */
  lost(cause: LedbusError): void;
}

/**
 * Opens a link, or rejects within a few seconds. OFFLINE means that the device is not there now.
 * INVALID_CONFIG and UNSUPPORTED mean that waiting will not help.
 */
export type Connector<L extends Link> = (events: LinkEvents) => Promise<L>;

export interface ByteLink extends Link {
  /** Queues bytes in order and never throws: a failure arrives as `lost`. The link owns them afterwards. */
  write(bytes: Uint8Array): void;
}

/** SMBus byte transfers, one at a time. They reject with NACK, TIMEOUT, HARDWARE or OFFLINE. */
export interface I2cLink extends Link {
  writeByte(address: number, register: number, value: number): Promise<void>;
  readByte(address: number, register: number): Promise<number>;
}

/** The far end of a byte link, as a simulator presents it. */
export interface ByteDevice {
  /** Set by whoever holds the near end. */
  onReply?: (bytes: Uint8Array) => void;
  receive(bytes: Uint8Array): void;
}

/** Datagrams to one host, which acknowledges none of them. Its own datagrams arrive whole, as `data`. */
export interface DatagramLink extends Link {
  /** How often the host has said that nothing listens on its port. Many hosts never do. */
  readonly refusals?: number;
  /**
   * Sends them in order, and resolves when the system has taken the last: until then they must not change.
   * Never rejects: a failure arrives as `lost`.
   */
  send(datagrams: readonly Uint8Array[]): Promise<void>;
  /** For a host that answers to its own port number and not to the sender's: passes that on too, until it is closed. */
  overhear?(): Promise<Link>;
  /** Lets the process end while the link is open, or with `false` no longer. */
  setBackground?(background: boolean): void;
}
