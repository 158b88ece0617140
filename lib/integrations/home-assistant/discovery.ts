/** The MQTT topics of a light, and the message by which Home Assistant finds it. */
import { createHash } from "node:crypto";
import { refuse } from "../../core/values";
import type { TemperatureUnit } from "./light";

export interface EntityOptions {
  readonly stripName: string;
  /** Such as "pwm strip" or "area". */
  readonly kind: string;
  /** A zone's name or a target as text. Nothing for the whole strip. */
  readonly targetName?: string;
  readonly baseTopic: string;
  readonly discoveryPrefix: string;
  /** Where the broker is told whether Node-RED itself is running. */
  readonly statusTopic?: string;
  readonly unit: TemperatureUnit;
}

export interface Entity {
  readonly topics: Readonly<Record<"discovery" | "availability" | "state" | "command", string>>;
  readonly config: Readonly<Record<string, unknown>>;
}

/** What a building announces: areas and the strips that are in none, every area and strip, or nothing. */
export const LIGHTS = ["areas", "all", "none"] as const;

/** The range of the slider in Home Assistant. Commands may go beyond it. */
const SLIDER = {
  kelvin: { color_temp_kelvin: true, min_kelvin: 2000, max_kelvin: 6500 },
  mireds: { min_mireds: 153, max_mireds: 500 },
};
const LONGEST_TOPIC = 200;

export function describeEntity(options: EntityOptions): Entity {
  const { stripName, targetName, statusTopic } = options;
  const stripTopic = `${options.baseTopic}/${toLevel(stripName)}`;
  // No zone can be named "all".
  const root = `${stripTopic}/${toLevel(targetName ?? "all")}`;
  const topics = {
    discovery: `${options.discoveryPrefix}/light/${idOf(root)}/config`,
    availability: `${root}/availability`,
    state: `${root}/state`,
    command: `${root}/set`,
  };
  const config = {
    schema: "json",
    // An entity without a name takes its device's.
    name: targetName ?? null,
    unique_id: idOf(root),
    command_topic: topics.command,
    state_topic: topics.state,
    availability: [topics.availability, statusTopic].flatMap((topic) => (topic ? [{ topic }] : [])),
    availability_mode: "all",
    ...lightFeatures(options.unit),
    effect: false,
    flash: false,
    device: { identifiers: [idOf(stripTopic)], name: stripName, model: `ledbus ${options.kind}` },
  };
  return { topics, config };
}

export function lightFeatures(unit: TemperatureUnit): object {
  return {
    // Without this, Home Assistant would scale the colour and send no brightness.
    brightness: true,
    supported_color_modes: ["rgb", "color_temp"],
    ...SLIDER[unit],
    transition: true,
  };
}

/** A topic that the user typed, which must be one that can be published to. */
export function parseTopic(value: unknown, what: string): string {
  const topic = typeof value === "string" ? value.trim() : "";
  const isPlain = topic.split("/").every((level) => /^[^+#$\p{C}]+$/u.test(level));
  if (isPlain && topic.length <= LONGEST_TOPIC) return topic;
  const rule = `a topic such as "building/floor1", of up to ${LONGEST_TOPIC} characters with no +, #, $ or empty level`;
  throw refuse(what, rule, value);
}

/** Any name as one topic level. The escape character is escaped too, so different names stay different. */
function toLevel(name: string): string {
  return name.replace(/[^A-Za-z0-9-]/g, (character) => {
    const hex = character.charCodeAt(0).toString(16).toUpperCase();
    return hex.length <= 2 ? `_${hex.padStart(2, "0")}` : `_u${hex.padStart(4, "0")}`;
  });
}

/** A discovery id may hold only letters, digits, "_" and "-". */
function idOf(topic: string): string {
  return `ledbus_${createHash("sha256").update(topic).digest("hex").slice(0, 24)}`;
}
