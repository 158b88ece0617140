import { BROADCAST, groupOf, addressesOf } from "./codec";

/** No lamp is at this address, so any colour may go there. */
export const VACANT = -2;

/** The word that each address should get: NONE where it must be left alone, or VACANT. */
export type Sheet = (address: number) => number;

export interface ColourPacket {
  readonly target: number;
  readonly word: number;
  readonly reaches: readonly number[];
}

/** The packet for one lamp, widened where that serves other waiting lamps and gives none a stray colour. */
export function planPacket(
  address: number,
  sheet: Sheet,
  isWaiting: (address: number) => boolean,
): ColourPacket {
  const word = sheet(address);
  for (const target of [BROADCAST, groupOf(address)]) {
    const reaches = addressesOf(target);
    const fits = reaches.every((other) => sheet(other) === word || sheet(other) === VACANT);
    if (fits && reaches.some((other) => other !== address && isWaiting(other)))
      return { target, word, reaches };
  }
  return { target: address, word, reaches: [address] };
}

/** Plans up to `most` packets for the waiting addresses, and takes those it has served out of the set. */
export function planPackets(waiting: Set<number>, sheet: Sheet, most = Infinity): ColourPacket[] {
  const packets: ColourPacket[] = [];
  for (const address of waiting) if (sheet(address) < 0) waiting.delete(address);
  for (const address of waiting) {
    if (packets.length >= most) break;
    const packet = planPacket(address, sheet, (other) => waiting.has(other));
    for (const served of packet.reaches) waiting.delete(served);
    packets.push(packet);
  }
  return packets;
}
