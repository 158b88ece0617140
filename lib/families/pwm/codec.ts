/** The packets of firmware rgbv2-102: a start byte, four payload bytes and a checksum. */

/**
 * Assumed: the document's "0x81 (128)" means 0x81. Sending each packet with both would halve the rate, and a driver
 * would take a payload byte of the other packet for a start.
 */
export const START = 0x81;
export const PACKET_BYTES = 6;

export const LAMP_COUNT = 128;
export const GROUP_SIZE = 16;
export const MEMORY_COUNT = 15;

export const FIRST_GROUP = 0x80;
export const COMMAND = 0xfe;
export const BROADCAST = 0xff;
export const ANY_DEVICE = 0xff;

export const Operation = {
  memoryTransfer: 0x01,
  memorySelect: 0x02,
  writeMode: 0x04,
  softReset: 0x08,
  addressChange: 0x10,
} as const;

export const HOLD_OFF_MS = {
  powerUp: 500,
  softReset: 0.5,
  /** Assumed: storing an address takes no longer than a whole start-up. The document gives no time. */
  addressChange: 500,
} as const;

/** These zeros complete a packet that the drivers have half received, which its checksum then nearly always discards. */
export const FLUSH_BYTES = 5;

export function packet(target: number, first = 0, second = 0, third = 0): Uint8Array {
  return Uint8Array.of(START, target, first, second, third, -(START + target + first + second + third));
}

/** A word holds a packet's three PWM values, the first one highest. */
export function toWord(outputs: ArrayLike<number>): number {
  return (outputs[0] << 16) | (outputs[1] << 8) | outputs[2];
}

export function fromWord(word: number): [number, number, number] {
  return [(word >> 16) & 0xff, (word >> 8) & 0xff, word & 0xff];
}

export function groupOf(address: number): number {
  return FIRST_GROUP | (address & 0x70);
}

const REACH = Array.from({ length: 256 }, (_, target): readonly number[] => {
  const from = (first: number, length: number) => Array.from({ length }, (_, i) => first + i);
  if (target < LAMP_COUNT) return [target];
  if (target === BROADCAST) return from(0, LAMP_COUNT);
  return target % GROUP_SIZE === 0 ? from(target - FIRST_GROUP, GROUP_SIZE) : [];
});

/** The lamp addresses that a packet with this first payload byte reaches: none if it is not an address. */
export function addressesOf(target: number): readonly number[] {
  return REACH[target];
}
