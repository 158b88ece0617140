import { LedbusError } from "../../core/errors";
import { isList, parseInteger, refuse } from "../../core/values";
import type { StripContext } from "../../device/family";
import type { Pixels } from "../../light/target";
import { BROADCAST, GROUP_COUNT, groupAddress, MAX_DEVICES } from "./calls";
import type { Chain } from "./chain";
import { HEALTHY_ADC, TESTS } from "./datasheet";
import type { Group } from "./planner";

const HALF = 8;

/**
 * The 16 multicast groups of a chain. Those that the user defines are theirs, and are stored. Zones get the rest,
 * from group 16 down, largest zone first. A mask has bit 0 for group 1.
 */
export class Groups {
  /** What the planner may address, largest first. */
  usable: readonly Group[] = [];
  /** The user's masks, by device. */
  private readonly user: number[];
  private zones: { group: number; pixels: Pixels }[] = [];
  private masks: number[] = [];
  /** Whether the devices have shown that a group has the address that `groupAddress` gives. */
  private proven = false;

  constructor(
    private readonly chain: Chain,
    private readonly context: StripContext,
    private readonly converters: number,
  ) {
    const dump = () => (this.userGroups ? this.user : undefined);
    this.user = context.store.section("iseledGroups", parseMasks, dump) ?? [];
  }

  /** The pixels that a write to this address reaches. */
  pixelsAt(address: number): Pixels {
    const { pixels, reach } = this.context.port;
    if (address === BROADCAST) return pixels.slice(0, reach);
    if (address > MAX_DEVICES) {
      return pixels.filter((pixel) => this.masks[this.converters + pixel] & bitOf(address - MAX_DEVICES));
    }
    const pixel = address - this.chain.init.firstAddress - this.converters;
    return pixel >= 0 && pixel < reach ? [pixel] : [];
  }

  /** Shares the groups out and tells the devices. `foreignLeds` says that the chain goes on beyond the strip. */
  async restore(foreignLeds: boolean): Promise<void> {
    const { port, zones } = this.context;
    const wanted = [...zones().values()]
      .map((zone) => zone.pixels)
      .filter(
        (pixels) =>
          pixels.length > 1 && pixels.length < port.count && pixels.every((pixel) => pixel < port.count),
      )
      .sort((a, b) => b.length - a.length);
    if (foreignLeds) wanted.unshift(port.pixels);

    const { userGroups } = this;
    const free = Array.from({ length: GROUP_COUNT }, (_, i) => GROUP_COUNT - i).filter(
      (group) => !(userGroups & bitOf(group)),
    );
    const inUse = this.masks.reduce((all, mask) => all | mask, 0);
    this.zones = wanted.slice(0, free.length).map((pixels, i) => ({ group: free[i], pixels }));
    this.masks = Array.from({ length: this.chain.found }, (_, device) => this.user[device] ?? 0);
    for (const { group, pixels } of this.zones) {
      for (const pixel of pixels) {
        if (this.converters + pixel < this.masks.length) this.masks[this.converters + pixel] |= bitOf(group);
      }
    }

    const everyone = foreignLeds ? [] : [{ address: BROADCAST, pixels: port.pixels }];
    this.usable = everyone;
    const touched = this.masks.reduce((all, mask) => all | mask, inUse);
    for (const half of [0, 1]) if (halfOf(touched, half) !== 0) await this.writeHalf(half);
    if (!(await this.addressesHold())) return;
    this.usable = [
      ...everyone,
      ...this.zones.map(({ group, pixels }) => ({ address: groupAddress(group), pixels })),
    ];
  }

  /** The user's own Define_Mcast. It sets eight groups at once, so the zones among them are put back in. */
  async define(value: number, address: number, foreignLeds: boolean): Promise<void> {
    const half = value >> HALF;
    const replace = (mask: number, bits: number) =>
      (mask & ~(0xff << (HALF * half))) | (bits << (HALF * half));
    const before = this.userGroups;
    const devices = address === BROADCAST ? [...this.masks.keys()] : [address - this.chain.init.firstAddress];
    for (const device of devices) {
      while (this.user.length <= device) this.user.push(0);
      this.user[device] = replace(this.user[device], value & 0xff);
    }
    this.context.store.saveSoon();

    if (this.userGroups !== before || address === BROADCAST) return this.restore(foreignLeds);
    const [device] = devices;
    this.masks[device] = (this.masks[device] & ~before) | this.user[device];
    await this.chain.write("defineMcast", [[(half << HALF) | halfOf(this.masks[device], half), address]]);
  }

  private get userGroups(): number {
    return this.user.reduce((all, mask) => all | mask, 0);
  }

  /**
   * A wrong group address would light the wrong LEDs, so one is tried with a command that gives no light: its members
   * measure the bandgap, and the others a grounded pin. A chain that cannot be read is taken on trust.
   */
  private async addressesHold(): Promise<boolean> {
    const { chain, masks } = this;
    const zone = this.zones.find(({ group }) => masks.some((mask) => mask & bitOf(group)));
    if (this.proven || !zone || !chain.isReadable) return true;
    await chain.write("test", [
      [TESTS.prg5, BROADCAST],
      [TESTS.bandgap, groupAddress(zone.group)],
    ]);
    const readings = await chain.read("readDiagnostic").catch((error: unknown) => {
      if (error instanceof LedbusError && error.code === "CRC") return undefined;
      throw error;
    });
    const reached = (adc: number) => adc > HEALTHY_ADC.bandgap.min / 2;
    const isMember = (device: number) => (masks[device] & bitOf(zone.group)) !== 0;
    this.proven = readings?.every((adc, device) => reached(adc) === isMember(device)) ?? false;
    return this.proven;
  }

  /** Everyone leaves, then the members join. A command lost to noise can so leave an LED out, but never draw one in. */
  private writeHalf(half: number): Promise<void> {
    const nobody = half << HALF;
    const { firstAddress } = this.chain.init;
    const joins = this.masks.flatMap((mask, device) =>
      halfOf(mask, half) === 0 ? [] : [[nobody | halfOf(mask, half), firstAddress + device]],
    );
    return this.chain.write("defineMcast", [[nobody, BROADCAST], ...joins]);
  }
}

function bitOf(group: number): number {
  return 1 << (group - 1);
}

function halfOf(mask: number, half: number): number {
  return (mask >> (HALF * half)) & 0xff;
}

function parseMasks(stored: unknown): number[] {
  if (!isList(stored)) throw refuse("the groups", "a mask for each device", stored);
  return stored.map((mask) => parseInteger(mask, "a mask", { min: 0, max: 0xffff }));
}
