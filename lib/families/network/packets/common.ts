/** What the readers of DDP, sACN and Art-Net share. A reader takes any bytes at all, and never throws. */

/** The channels of one DMX universe. */
export const UNIVERSE_CHANNELS = 512;

/** A datagram that breaks its protocol. */
export interface BadPacket {
  readonly kind: "bad";
  readonly why: "short" | "overlong" | "malformed";
}

/** A sound packet of a kind that ledbus has no use for. */
export interface OtherPacket {
  readonly kind: "other";
}

export const SHORT: BadPacket = { kind: "bad", why: "short" };
export const OVERLONG: BadPacket = { kind: "bad", why: "overlong" };
export const MALFORMED: BadPacket = { kind: "bad", why: "malformed" };
export const OTHER: OtherPacket = { kind: "other" };

/** Big-endian. Buffer's own methods check their range again, which shows at a thousand packets a second. */
export function uint16At(bytes: Uint8Array, at: number): number {
  return (bytes[at] << 8) | bytes[at + 1];
}

export function uint32At(bytes: Uint8Array, at: number): number {
  return uint16At(bytes, at) * 0x10000 + uint16At(bytes, at + 2);
}

export function holdsAt(bytes: Uint8Array, at: number, expected: Uint8Array): boolean {
  for (let i = 0; i < expected.length; i++) if (bytes[at + i] !== expected[i]) return false;
  return true;
}

/** A name in a field of fixed size, up to its closing zero. It will be shown, so control characters are left out. */
export function textAt(bytes: Uint8Array, at: number, size: number): string {
  const [text] = new TextDecoder().decode(bytes.subarray(at, at + size)).split("\0", 1);
  return text.replace(/\p{Cc}/gu, "").trim();
}

/** Into a field that holds zeros. A long text is cut between characters, and leaves room for the closing zero. */
export function putText(bytes: Uint8Array, at: number, size: number, text: string): void {
  new TextEncoder().encodeInto(text, bytes.subarray(at, at + size - 1));
}

/** Without Buffer, as the dialogs load the layouts too. */
export function ascii(text: string): Uint8Array {
  return Uint8Array.from(text, (character) => character.charCodeAt(0));
}
