/** IPv4 addresses, as numbers. Names are not taken: a listener must not depend on a look-up. */
import { isList, refuse } from "../../core/values";

export const ANY_ADDRESS = "0.0.0.0";
export const BROADCAST = "255.255.255.255";

const FIRST_MULTICAST = 224 * 2 ** 24;
const LONGEST_LIST = 256;

/** The addresses that begin with the same bits. */
export interface Subnet {
  readonly first: number;
  readonly last: number;
}

/** NaN for anything but four numbers with dots. A leading zero is refused, as some programs read it as octal. */
export function toNumeric(address: string): number {
  const parts = address.split(".");
  const isSound = parts.length === 4 && parts.every((part) => /^(0|[1-9]\d{0,2})$/.test(part) && +part < 256);
  return isSound ? parts.reduce((sum, part) => sum * 256 + Number(part), 0) : NaN;
}

export function toDotted(address: number): string {
  return [24, 16, 8, 0].map((shift) => (address >>> shift) & 0xff).join(".");
}

export function isLoopback(address: string): boolean {
  return address.startsWith("127.");
}

/** From "192.168.1.0/24", or from one address. */
export function toSubnet(text: string): Subnet | undefined {
  const [, address = "", bits = "32"] = /^([\d.]{7,15})(?:\/(\d\d?))?$/.exec(text) ?? [];
  const size = 2 ** (32 - Number(bits));
  const first = Math.floor(toNumeric(address) / size) * size;
  return size >= 1 && first >= 0 ? { first, last: first + size - 1 } : undefined;
}

export function parseBind(value: unknown): string {
  const address = typeof value === "string" ? value.trim() : "";
  if (toNumeric(address) < FIRST_MULTICAST) return address;
  throw refuse("bind", `an IPv4 address of this computer, or ${ANY_ADDRESS} for all of them`, value);
}

export function parseAllow(value: unknown): Subnet[] {
  const expected = 'IPv4 addresses or subnets, such as "192.168.1.20, 10.0.0.0/24"';
  const entries = typeof value === "string" ? value.split(/[\s,;]+/).filter(Boolean) : value;
  // An empty list must not pass for a blank field, which lets everyone in.
  if (!isList(entries) || entries.length === 0 || entries.length > LONGEST_LIST)
    throw refuse("allow", expected, value);
  return entries.map((entry) => {
    const subnet = typeof entry === "string" ? toSubnet(entry.trim()) : undefined;
    if (!subnet) throw refuse("allow", expected, entry);
    return subnet;
  });
}

/** Tests whether an address is in any of the subnets. Packets come in bursts, so the last answer is kept. */
export function memberOf(subnets: readonly Subnet[]): (address: string) => boolean {
  let asked: string | undefined;
  let answer = false;
  return (address) => {
    if (address === asked) return answer;
    const numeric = toNumeric((asked = address));
    return (answer = subnets.some(({ first, last }) => numeric >= first && numeric <= last));
  };
}
