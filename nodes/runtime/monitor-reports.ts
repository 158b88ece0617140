/** What a monitor can tell, in each of its formats. */
import type { Fault, Strip, TargetInput } from "../../lib";
import { invalid, quote } from "../../lib/core/errors";
import type { Settings } from "../../lib/core/settings";
import { isBlank, isList, optional, refuse } from "../../lib/core/values";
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
  read(): State;
  /** The state itself by default. */
  toPayload?(state: State, previous: State | undefined): unknown;
}

/** The strips that monitors are publishing, by state topic. */
const publishers = new Set<{ topic: string; strip: Strip }>();

export function chooseReports(strip: Strip, settings: Settings, closed: AbortSignal): Report[] {
  const target = settings.read("target", parseTargetField);
  const format = settings.choice("format", ["ledbus", "home-assistant"], "ledbus");
  if (format === "home-assistant") return homeAssistantReports(strip, target, settings, closed);

  const light: Report = {
    envelope: { topic: "light" },
    throttled: true,
    read: () => ({ ...strip.state(target), ...strip.estimate(target) }),
  };
  const kinds = [connectionReport(strip), faultsReport(strip), light];
  const chosen = kinds.filter(({ envelope }) => settings.boolean(envelope.topic, true));
  if (settings.boolean("picture", false)) chosen.push(pictureReport(strip, target));
  return settings.check(() => {
    if (chosen.length === 0)
      throw invalid("it has nothing to report: choose connection, faults, light or picture");
    return chosen;
  });
}

/** Whether the strip has these pixels is known only once it is ready. */
function parseTargetField(value: unknown): TargetInput | undefined {
  if (isBlank(value)) return undefined;
  if (typeof value === "string" || typeof value === "number" || isList(value)) return value as TargetInput;
  throw refuse("target", 'pixels such as "0-7", or a zone name', value);
}

function connectionReport({ parent }: Strip): Report {
  return {
    envelope: { topic: "connection" },
    read() {
      const { state, error } = parent.status;
      const reason = error && { code: error.code, text: error.message };
      return { online: state === "online", state, simulated: parent.simulated, ...reason };
    },
  };
}

function faultsReport(strip: Strip): Report<readonly Fault[]> {
  // A fault's text may change while it lasts, as a temperature does.
  const idOf = ({ kind, index }: Fault) => `${kind} ${index}`;
  const without = (faults: readonly Fault[], others: readonly Fault[]) => {
    const ids = new Set(others.map(idOf));
    return faults.filter((fault) => !ids.has(idOf(fault)));
  };
  return {
    envelope: { topic: "faults" },
    read: () => strip.faults,
    toPayload: (faults, previous = []) => ({
      ok: faults.length === 0,
      faults,
      appeared: without(faults, previous),
      cleared: without(previous, faults),
    }),
  };
}

function pictureReport(strip: Strip, target: TargetInput | undefined): Report<number[]> {
  const name = nameOf(target, strip) ?? strip.name;
  return {
    envelope: { topic: "picture" },
    polled: true,
    // Numbers, because most reads find no change and need no text.
    read() {
      const bytes = Buffer.from(strip.picture());
      return strip.select(target).map((pixel) => bytes.readUIntBE(3 * pixel, 3));
    },
    toPayload: (colours) => ({
      name,
      simulated: strip.parent.simulated,
      colors: colours.map((rgb) => toHex([rgb >> 16, (rgb >> 8) & 0xff, rgb & 0xff])),
    }),
  };
}

function homeAssistantReports(
  strip: Strip,
  target: TargetInput | undefined,
  settings: Settings,
  closed: AbortSignal,
): Report[] {
  const topicIn = (key: string) =>
    settings.read(key, (value) => optional(value, () => parseTopic(value, key)));
  const unit = settings.choice("colorTempUnit", TEMPERATURE_UNITS, "kelvin");
  const { topics, config } = describeEntity({
    stripName: strip.name,
    protocol: strip.parent.protocol,
    targetName: nameOf(target, strip),
    baseTopic: topicIn("baseTopic") ?? "ledbus",
    discoveryPrefix: topicIn("discoveryPrefix") ?? "homeassistant",
    statusTopic: topicIn("statusTopic"),
    unit,
  });
  settings.check(() => claim(topics.state, strip, closed));

  const retained = (topic: string) => ({ topic, retain: true, qos: 1 });
  return [
    { envelope: retained(topics.discovery), read: () => config },
    { envelope: retained(topics.availability), read: () => (strip.reaches(target) ? "online" : "offline") },
    { envelope: retained(topics.state), throttled: true, read: () => strip.homeAssistantState(target, unit) },
  ];
}

/** A zone goes by its own spelling, however the target spells it. */
function nameOf(target: TargetInput | undefined, { zones }: Strip): string | undefined {
  const text = String(target ?? "all").trim();
  const key = text.normalize().toLowerCase();
  return key === "all" ? undefined : (zones.get(key)?.name ?? text);
}

function claim(topic: string, strip: Strip, closed: AbortSignal): void {
  if ([...publishers].some((other) => other.topic === topic && other.strip !== strip)) {
    throw invalid(`another strip already publishes ${quote(topic)}: rename one, or change baseTopic`);
  }
  const publisher = { topic, strip };
  publishers.add(publisher);
  closed.addEventListener("abort", () => publishers.delete(publisher));
}
