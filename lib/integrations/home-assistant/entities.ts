/** The topics of a building, and the discovery messages of one strip or area: a device with its entities. */
import { createHash } from "node:crypto";
import { invalid, quote } from "../../core/errors";
import { lightFeatures } from "./discovery";
import { EFFECT_LIST } from "./effects";
import type { TemperatureUnit } from "./light";

export interface BuildingSettings {
  /** Tells this building from others on the broker. Every id follows from it. */
  readonly baseTopic: string;
  readonly discoveryPrefix: string;
  /** Where the broker's will says "offline". */
  readonly statusTopic?: string;
  readonly unit: TemperatureUnit;
  /** For scenes, and for commands without a transition. */
  readonly fadeMs: number;
  readonly energyIntervalMs: number;
}

export interface Description {
  readonly name: string;
  readonly kind: "strip" | "area";
  readonly scenes: readonly string[];
  readonly hasEnergy: boolean;
}

/** What a device tells, each on a topic of its own. */
export const FACTS = ["availability", "state", "problem", "faults", "power", "energy"] as const;
export type Fact = (typeof FACTS)[number];

export const COMPONENTS = ["light", "binary_sensor", "sensor", "scene"] as const;
export type Component = (typeof COMPONENTS)[number];

const KEY_LENGTH = 12;

/** Where Home Assistant says that it has started. Its default does not follow its discovery prefix. */
export function birthTopics(discoveryPrefix: string): string[] {
  return [...new Set(["homeassistant/status", `${discoveryPrefix}/status`])];
}

/** On a birth topic, the building's own "online" would ask it to announce again, without end. */
export function checkStatusTopic({ statusTopic, discoveryPrefix }: BuildingSettings): void {
  if (!statusTopic || !birthTopics(discoveryPrefix).includes(statusTopic)) return;
  const advice = 'give the one of the broker node\'s will message, such as "ledbus/status"';
  throw invalid(`statusTopic ${quote(statusTopic)} is Home Assistant's own: ${advice}`);
}

/** Any text as a few characters that may stand in a topic and in a discovery id. */
export function keyOf(text: string): string {
  return createHash("sha256").update(text).digest("hex").slice(0, KEY_LENGTH);
}

export class Topics {
  /** What Home Assistant calls the node id. */
  readonly building: string;

  constructor(readonly settings: BuildingSettings) {
    this.building = `ledbus_${keyOf(settings.baseTopic)}`;
  }

  /** With "+" for the key, a filter for every device's. */
  of(key: string, what: Fact | "set" | "scene"): string {
    return `${this.settings.baseTopic}/${key}/${what}`;
  }

  discovery(component: string, objectId: string): string {
    return `${this.settings.discoveryPrefix}/${component}/${this.building}/${objectId}/config`;
  }

  /** How the topics of a device's facts begin, and those of its entities of these components. */
  beginnings(key: string, components: readonly Component[]): string[] {
    const entities = components.map((component) =>
      this.discovery(component, `${key}_`).replace(/\/config$/, ""),
    );
    return [`${this.settings.baseTopic}/${key}/`, ...entities];
  }

  /** The key of the device, if this is one of the building's discovery topics. */
  discovers(topic: string): string | undefined {
    const [component, , objectId = ""] = topic.split("/").slice(-4);
    return topic === this.discovery(component, objectId) ? objectId.slice(0, KEY_LENGTH) : undefined;
  }

  /** The key of the device, if this is one of the building's command topics. */
  commands(topic: string, what: "set" | "scene"): string | undefined {
    const key = topic.split("/").at(-2) ?? "";
    return topic === this.of(key, what) ? key : undefined;
  }
}

export function isDiscovery(topic: string): boolean {
  return topic.endsWith("/config");
}

/** Each discovery topic with its payload. No id depends on the device's name. */
export function describeDevice(topics: Topics, key: string, description: Description): [string, string][] {
  const { name, kind, scenes, hasEnergy } = description;
  const { statusTopic, unit } = topics.settings;
  const availableBy = (...all: (string | undefined)[]) => {
    const availability = all.flatMap((topic) => (topic ? { topic } : []));
    return availability.length > 0 && { availability, availability_mode: "all" };
  };
  const whileDriven = availableBy(topics.of(key, "availability"), statusTopic);
  const entity = (component: Component, id: string, config: object): [string, string] => [
    topics.discovery(component, `${key}_${id}`),
    JSON.stringify({
      ...config,
      unique_id: `${topics.building}_${key}_${id}`,
      device: { identifiers: [`${topics.building}_${key}`], name, model: `ledbus ${kind}` },
      origin: { name: "ledbus" },
    }),
  ];
  const sensor = (fact: "power" | "energy", config: object) =>
    entity("sensor", fact, {
      name: `Estimated ${fact}`,
      state_topic: topics.of(key, fact),
      device_class: fact,
      ...config,
      ...whileDriven,
    });

  return [
    entity("light", "light", {
      schema: "json",
      // An entity without a name takes its device's.
      name: null,
      command_topic: topics.of(key, "set"),
      state_topic: topics.of(key, "state"),
      ...lightFeatures(unit),
      effect: true,
      effect_list: EFFECT_LIST,
      flash: true,
      ...whileDriven,
    }),
    entity("binary_sensor", "problem", {
      name: "Problem",
      state_topic: topics.of(key, "problem"),
      json_attributes_topic: topics.of(key, "faults"),
      device_class: "problem",
      entity_category: "diagnostic",
      // It matters most while the light cannot be driven.
      ...availableBy(statusTopic),
    }),
    ...(hasEnergy
      ? [
          sensor("power", {
            state_class: "measurement",
            unit_of_measurement: "W",
            suggested_display_precision: 1,
          }),
          sensor("energy", {
            state_class: "total_increasing",
            unit_of_measurement: "kWh",
            suggested_display_precision: 2,
          }),
        ]
      : []),
    ...scenes.map((scene) =>
      entity("scene", `scene_${keyOf(scene.normalize().toLowerCase())}`, {
        name: scene,
        command_topic: topics.of(key, "scene"),
        payload_on: scene,
        ...whileDriven,
      }),
    ),
  ];
}
