/** How long things take on an ISELED line, from the INLC10AQ data sheet (4.1.3 to 4.1.8). */

const BIT_MS = 0.0005;
const PROPAGATION_MS = 0.004;
const PAUSE = 1.3;

const commandMs = (crc: boolean) => (crc ? 86 : 76) * BIT_MS;
const responseMs = (crc: boolean) => (crc ? 61 : 56) * BIT_MS;

/** One write and the pause that must follow it: 55.9 us with CRC. */
export function writeMs(crc: boolean): number {
  return commandMs(crc) * PAUSE;
}

/** Init always carries a CRC. */
export function initMs(devices: number): number {
  return devices * (commandMs(true) + responseMs(true) + 2 * PROPAGATION_MS);
}

export function pingMs(devices: number, crc: boolean): number {
  return commandMs(crc) + responseMs(crc) + 2 * devices * PROPAGATION_MS;
}

export function readMs(devices: number, crc: boolean): number {
  return pingMs(devices, crc) + (devices - 1) * responseMs(crc) * PAUSE;
}

/**
 * The longest that an init or a read of this many devices can take. Their oscillators may make a bit 43% longer, and
 * the documents put up to 0.7 frames between two responses.
 */
export function longestAnswerMs(devices: number): number {
  return 2 * initMs(devices);
}

/** How long devices wait for a response that never comes. They accept no command meanwhile. */
export const DEVICE_TIMEOUT_MS = {
  init: { nominal: 1015.3, longest: 1451.2 },
  read: { nominal: 436.7, longest: 624.6 },
  ping: { nominal: 63, longest: 90.7 },
} as const;

/** Set_Cur_Green and Set_Cur_Blue fire a pulse of 25 ms +-30%. */
export const CURRENT_PULSE_MS = { nominal: 25, longest: 32.5 } as const;
