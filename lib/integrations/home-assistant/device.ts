import { isDeepStrictEqual } from "node:util";
import { LedbusError } from "../../core/errors";
import type { Energy } from "../../surface/energy";
import { effectOf } from "./effects";
import {
  type Component,
  COMPONENTS,
  describeDevice,
  type Description,
  type Fact,
  keyOf,
  type Topics,
} from "./entities";
import type { Lamp, Listing } from "./lamp";
import type { HomeAssistantState } from "./light";

/** Home Assistant keeps no history of attributes over 16 kB, and a chain can have thousands of faults. */
const MOST_FAULTS = 20;

/** Home Assistant's word for a sensor that has no value. */
const NO_VALUE = "None";

type Messages = readonly (readonly [topic: string, payload: string])[];
type Facts = Partial<Record<Fact, string>>;

export interface DeviceReport {
  /** What its retained topics should hold. */
  readonly messages: Messages;
  /** The same, for topics that are to be written only if they were before. */
  readonly corrections: Messages;
  /** How the topics begin that it may have, but cannot tell of now. They must not be withdrawn. */
  readonly spared: readonly string[];
}

interface Findings extends Pick<Description, "scenes" | "hasEnergy"> {
  readonly facts: Facts;
  readonly corrections?: Facts;
  /** The components of which it may have more entities. */
  readonly unsure: readonly Component[];
}

/** One strip or area as a device of Home Assistant. It reads again only what may have changed. */
export class Device {
  readonly key: string;
  private light?: HomeAssistantState;
  private meter?: { energy?: Energy; readAtMs: number };
  private discovery?: { description: Description; messages: Messages };

  constructor(
    readonly listing: Listing,
    private readonly topics: Topics,
    private readonly onChange: () => void,
  ) {
    this.key = keyOf(listing.id);
    const { lamp } = listing;
    if (lamp instanceof LedbusError) return;
    lamp.on("light", this.noteChange);
    lamp.on("status", this.noteChange);
  }

  report(nowMs: number): DeviceReport {
    const { topics, key } = this;
    const { name, kind, isDisabled } = this.listing;
    const { facts, corrections = {}, unsure, scenes, hasEnergy } = this.examine(nowMs);
    const tell = (told: Facts): Messages =>
      Object.entries(told).map(([fact, text]) => [topics.of(key, fact as Fact), text]);
    const spared = unsure.length > 0 ? topics.beginnings(key, unsure) : [];
    if (isDisabled) return { messages: [], corrections: tell(facts), spared };

    const description = { name, kind, scenes, hasEnergy };
    if (!this.discovery || !isDeepStrictEqual(description, this.discovery.description))
      this.discovery = { description, messages: describeDevice(topics, key, description) };
    return { messages: [...tell(facts), ...this.discovery.messages], corrections: tell(corrections), spared };
  }

  close(): void {
    const { lamp } = this.listing;
    if (lamp instanceof LedbusError) return;
    lamp.off("light", this.noteChange);
    lamp.off("status", this.noteChange);
  }

  private readonly noteChange = (): void => {
    this.light = undefined;
    this.onChange();
  };

  private examine(nowMs: number): Findings {
    const { lamp } = this.listing;
    try {
      return lamp instanceof LedbusError ? broken(lamp) : this.read(lamp, nowMs);
    } catch (error) {
      // Such as an interface that no waiting will bring online.
      if (error instanceof LedbusError) return broken(error);
      throw error;
    }
  }

  private read(lamp: Lamp, nowMs: number): Findings {
    const { unit, energyIntervalMs } = this.topics.settings;
    const { status, faults } = lamp;
    const scenes = lamp.scenes.list();
    this.light ??= lamp.homeAssistantState(undefined, unit);
    // Each deploy connects anew, which must not make the light unavailable or set off a problem's automations.
    const isStarting = status.state === "connecting" || lamp.counting;
    if (!isStarting && (!this.meter || nowMs >= this.meter.readAtMs + energyIntervalMs))
      this.meter = { energy: lamp.energy(), readAtMs: nowMs };
    const energy = this.meter?.energy;
    const troubles = [...(status.error ? [status.error.message] : []), ...faults.map(({ text }) => text)];
    const hasFault = (kind: string) => faults.some((fault) => fault.kind === kind);
    const unsure: Component[] = [];
    // The voltage may be that of a member which is missing, and the scenes in a file that cannot be read.
    if (isStarting || hasFault("member")) unsure.push("sensor");
    if (hasFault("storage")) unsure.push("scene");
    return {
      scenes,
      hasEnergy: energy !== undefined,
      unsure,
      corrections: !isStarting && !energy && hasFault("member") ? { power: NO_VALUE } : {},
      facts: {
        state: JSON.stringify({ ...this.light, effect: effectOf(lamp) }),
        ...(!isStarting && health(lamp.reaches(), troubles)),
        ...(energy && { power: energy.watts.toFixed(3), energy: (energy.wattHours / 1000).toFixed(6) }),
      },
    };
  }
}

function broken({ message }: LedbusError): Findings {
  return { scenes: [], hasEnergy: false, unsure: COMPONENTS, facts: health(false, [message]) };
}

function health(isAvailable: boolean, troubles: readonly string[]): Facts {
  return {
    availability: isAvailable ? "online" : "offline",
    problem: troubles.length > 0 ? "ON" : "OFF",
    faults: JSON.stringify({ count: troubles.length, faults: troubles.slice(0, MOST_FAULTS) }),
  };
}
