/** What a monitor can tell, in each of its formats. */
import { type Fault, LedbusError, type Lighting, type TargetInput } from "../../lib";
import { invalid, quote } from "../../lib/core/errors";
import type { Settings } from "../../lib/core/settings";
import { isBlank, isList, optional, parseDuration, refuse } from "../../lib/core/values";
import { describeEntity, parseTopic } from "../../lib/integrations/home-assistant/discovery";
import { TEMPERATURE_UNITS } from "../../lib/integrations/home-assistant/light";
import { toHex } from "../../lib/light/colour";

/** One kind of message. It is sent when what `read` returns has changed. */
export interface Report<State = unknown> {
  /** The properties of its messages, besides the payload. */
  readonly envelope: { readonly topic: string; readonly retain?: boolean; readonly qos?: number };
  /** Whether it follows the light, and so is throttled. */
  readonly throttled?: boolean;
  /** Whether it can change unannounced, and so is read on a timer. */
  readonly polled?: boolean;
  /** That timer's period, if not the monitor's `interval`. */
  readonly periodMs?: number;
  read(): State;
  /** The state itself by default. */
  toPayload?(state: State, previous: State | undefined): unknown;
}

const ENERGY_INTERVAL_MS = 5000;

/** The strips and areas that monitors are publishing, by state topic. */
const publishers = new Set<{ topic: string; lighting: Lighting }>();

export function chooseReports(lighting: Lighting, settings: Settings, closed: AbortSignal): Report[] {
  const target = settings.read("target", parseTargetField);
  const format = settings.choice("format", ["ledbus", "home-assistant"], "ledbus");
  if (format === "home-assistant") return homeAssistantReports(lighting, target, settings, closed);

  const light: Report = {
    envelope: { topic: "light" },
    throttled: true,
    read: () => ({ ...lighting.state(target), ...lighting.estimate(target) }),
  };
  const kinds = [connectionReport(lighting), faultsReport(lighting), light];
  const chosen = kinds.filter(({ envelope }) => settings.boolean(envelope.topic, true));
  if (settings.boolean("picture", false)) chosen.push(pictureReport(lighting, target));
  if (settings.boolean("energy", false)) chosen.push(energyReport(lighting, settings));
  return settings.check(() => {
    if (chosen.length === 0)
      throw invalid("it has nothing to report: choose connection, faults, light, picture or energy");
    return chosen;
  });
}

/** Whether the strip has these pixels is known only once it is ready. */
function parseTargetField(value: unknown): TargetInput | undefined {
  if (isBlank(value)) return undefined;
  if (typeof value === "string" || typeof value === "number" || isList(value)) return value as TargetInput;
  throw refuse("target", 'pixels such as "0-7", or a zone name', value);
}

function connectionReport(lighting: Lighting): Report {
  return {
    envelope: { topic: "connection" },
    read() {
      const { state, error } = lighting.status;
      const reason = error && { code: error.code, text: error.message };
      return { online: state === "online", state, simulated: lighting.simulated, ...reason };
    },
  };
}

function faultsReport(lighting: Lighting): Report<readonly Fault[]> {
  // A fault's text may change while it lasts, as a temperature does.
  const idOf = ({ kind, index, member }: Fault) => JSON.stringify([kind, index, member]);
  const without = (faults: readonly Fault[], others: readonly Fault[]) => {
    const ids = new Set(others.map(idOf));
    return faults.filter((fault) => !ids.has(idOf(fault)));
  };
  return {
    envelope: { topic: "faults" },
    read: () => lighting.faults,
    toPayload: (faults, previous = []) => ({
      ok: faults.length === 0,
      faults,
      appeared: without(faults, previous),
      cleared: without(previous, faults),
    }),
  };
}

function pictureReport(lighting: Lighting, target: TargetInput | undefined): Report<number[]> {
  const name = nameOf(target, lighting) ?? lighting.name;
  return {
    envelope: { topic: "picture" },
    polled: true,
    // Numbers, because most reads find no change and need no text.
    read() {
      const bytes = Buffer.from(lighting.picture());
      return lighting.select(target).map((pixel) => bytes.readUIntBE(3 * pixel, 3));
    },
    toPayload: (colours) => ({
      name,
      simulated: lighting.simulated,
      colors: colours.map((rgb) => toHex([rgb >> 16, (rgb >> 8) & 0xff, rgb & 0xff])),
    }),
  };
}

function energyReport(lighting: Lighting, settings: Settings): Report {
  const parsePeriod = (value: unknown) => parseDuration(value, "energyInterval");
  return {
    envelope: { topic: "energy" },
    polled: true,
    periodMs: settings.read("energyInterval", parsePeriod, ENERGY_INTERVAL_MS),
    // Not refused at the start, as a deploy can give an area's strips their voltage and leave this node running.
    read() {
      const energy = lighting.energy();
      if (energy) return energy;
      const whose = lighting.surface.kind === "area" ? "the area's strips" : "the strip";
      throw new LedbusError("INVALID_CONFIG", `energy needs a supply voltage: set volts on ${whose}`);
    },
  };
}

function homeAssistantReports(
  lighting: Lighting,
  target: TargetInput | undefined,
  settings: Settings,
  closed: AbortSignal,
): Report[] {
  const topicIn = (key: string) =>
    settings.read(key, (value) => optional(value, () => parseTopic(value, key)));
  const unit = settings.choice("colorTempUnit", TEMPERATURE_UNITS, "kelvin");
  const { topics, config } = describeEntity({
    stripName: lighting.name,
    kind: lighting.surface.kind === "area" ? "area" : `${lighting.interfaces[0].protocol} strip`,
    targetName: nameOf(target, lighting),
    baseTopic: topicIn("baseTopic") ?? "ledbus",
    discoveryPrefix: topicIn("discoveryPrefix") ?? "homeassistant",
    statusTopic: topicIn("statusTopic"),
    unit,
  });
  settings.check(() => claim(topics.state, lighting, closed));

  const retained = (topic: string) => ({ topic, retain: true, qos: 1 });
  return [
    { envelope: retained(topics.discovery), read: () => config },
    {
      envelope: retained(topics.availability),
      read: () => (lighting.reaches(target) ? "online" : "offline"),
    },
    {
      envelope: retained(topics.state),
      throttled: true,
      read: () => lighting.homeAssistantState(target, unit),
    },
  ];
}

/** A zone goes by its own spelling, however the target spells it. */
function nameOf(target: TargetInput | undefined, { zones }: Lighting): string | undefined {
  const text = String(target ?? "all").trim();
  const key = text.normalize().toLowerCase();
  return key === "all" ? undefined : (zones.get(key)?.name ?? text);
}

function claim(topic: string, lighting: Lighting, closed: AbortSignal): void {
  const other = [...publishers].find((each) => each.topic === topic && each.lighting !== lighting);
  if (other) {
    throw invalid(
      `another ${other.lighting.surface.kind} already publishes ${quote(topic)}: rename one, or change baseTopic`,
    );
  }
  const publisher = { topic, lighting };
  publishers.add(publisher);
  closed.addEventListener("abort", () => publishers.delete(publisher));
}
