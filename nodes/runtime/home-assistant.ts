/** What the Home Assistant node takes from Node-RED: its settings, the lights, and a status to show. */
import { isDeepStrictEqual } from "node:util";
import type { Node, NodeAPI, NodeStatus } from "node-red";
import { LedbusError } from "../../lib";
import { invalid, quote } from "../../lib/core/errors";
import { Settings } from "../../lib/core/settings";
import { optional, parseDuration, parseFade } from "../../lib/core/values";
import type { BuildingStatus } from "../../lib/integrations/home-assistant/building";
import { LIGHTS, parseTopic } from "../../lib/integrations/home-assistant/discovery";
import {
  type BuildingSettings,
  checkStatusTopic,
  keyOf,
} from "../../lib/integrations/home-assistant/entities";
import type { Lamp, Listing } from "../../lib/integrations/home-assistant/lamp";
import { TEMPERATURE_UNITS } from "../../lib/integrations/home-assistant/light";
import type { ConfigNode, Definition } from "./config";
import type { Site } from "./site";

type Lights = (typeof LIGHTS)[number];

interface RuntimeSettings {
  readonly instanceId?: unknown;
  readonly readOnly?: boolean;
  available?(): boolean;
  get(name: string): unknown;
}

const ENERGY_INTERVAL_MS = 10_000;
const KINDS = ["area", "strip"] as const;
const baseTopics = new Set<string>();

export function readBuilding(RED: NodeAPI, definition: Definition): BuildingSettings & { lights: Lights } {
  const settings = new Settings("Home Assistant", definition);
  const topicIn = (key: string) =>
    settings.read(key, (value) => optional(value, () => parseTopic(value, key)));
  const parseInterval = (value: unknown) => parseDuration(value, "energyInterval");
  const building = {
    lights: settings.choice("lights", LIGHTS, "areas"),
    baseTopic: topicIn("baseTopic") ?? settings.check(() => ownBaseTopic(RED)),
    discoveryPrefix: topicIn("discoveryPrefix") ?? "homeassistant",
    statusTopic: topicIn("statusTopic"),
    unit: settings.choice("colorTempUnit", TEMPERATURE_UNITS, "kelvin"),
    fadeMs: settings.read("fade", parseFade),
    energyIntervalMs: settings.read("energyInterval", parseInterval, ENERGY_INTERVAL_MS),
  };
  settings.check(() => checkStatusTopic(building));
  return building;
}

/** From the installation, since two that import one flow have the same node ids. */
function ownBaseTopic(RED: NodeAPI): string {
  const settings = RED.settings as unknown as RuntimeSettings;
  // A read-only Node-RED may make up another id at each start.
  const isStored = !settings.readOnly && settings.available?.();
  const id = settings.instanceId ?? (isStored ? settings.get("instanceId") : undefined);
  if (typeof id === "string") return `ledbus/${keyOf(id)}`;
  throw invalid('this Node-RED keeps no id of its own: give a base topic, such as "ledbus/floor1"');
}

export function claimBaseTopic(node: Node, topic: string): void {
  if (baseTopics.has(topic)) {
    const advice = "one serves the whole building, so delete this one or give it another";
    throw new LedbusError(
      "INVALID_CONFIG",
      `another Home Assistant node has the base topic ${quote(topic)}: ${advice}`,
    );
  }
  baseTopics.add(topic);
  node.on("close", () => void baseTopics.delete(topic));
}

export function listLights(RED: NodeAPI, { areas, strips }: Site, lights: Lights): Listing[] {
  if (lights === "none") return [];
  const listed = (kind: Listing["kind"], nodes: readonly ConfigNode<Lamp>[]) =>
    nodes.map(({ id, name, held }) => ({ id, name: name || `Unnamed ${kind}`, kind, lamp: held }));
  const ownStrips = strips.nodes.filter(({ id }) => lights === "all" || !areas.isMember(id));
  return [...listed("area", areas.nodes), ...listed("strip", ownStrips), ...disabledLights(RED)];
}

/** Those in the flows that do not run. Withdrawn, they would lose what their owner has set up in Home Assistant. */
function disabledLights(RED: NodeAPI): Listing[] {
  const found: Listing[] = [];
  RED.nodes.eachNode(({ id, type, name }) => {
    const kind = KINDS.find((each) => type === `ledbus-${each}`);
    if (!kind || RED.nodes.getNode(id)) return;
    const lamp = new LedbusError("INVALID_CONFIG", `the ${kind} or its tab is disabled in Node-RED`);
    found.push({ id, name, kind, lamp, isDisabled: true });
  });
  return found;
}

/** Shows each status that differs from the last, and logs its error. */
export function statusShower(node: Node, baseTopic: string): (status: BuildingStatus) => void {
  let shown: NodeStatus | undefined;
  return ({ lights, connected, error }) => {
    const count = `${lights} ${lights === 1 ? "light" : "lights"}`;
    let status: NodeStatus = { fill: "green", shape: "dot", text: `${count} on ${baseTopic}` };
    if (!connected) status = { fill: "yellow", shape: "ring", text: "waiting for the broker" };
    if (error) status = { fill: "red", shape: "ring", text: error.message };
    if (isDeepStrictEqual(status, shown)) return;
    node.status((shown = status));
    if (error) node.error(error.message, { ledbus: { code: error.code } });
  };
}
