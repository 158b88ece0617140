import type { Node } from "node-red";
import type { Lighting, ReadName, ReadOptions } from "../lib";
import { toLedbusError, within } from "../lib/core/errors";
import { Settings } from "../lib/core/settings";
import { isBlank, optional, parseDuration, refuse, toKeyword } from "../lib/core/values";
import { SensorPin } from "../lib/device/sensor-pin";
import { actionNode, type NodeContext } from "./runtime/action-node";
import { inputReader } from "./runtime/inputs";

const INPUTS = ["read", "temperatureLimitCelsius", "supplyVolts", "sensorPixels"] as const;
const SHORTEST_INTERVAL_MS = 10;

type Input = { read?: ReadName } & Partial<ReadOptions>;

/** Each node's pin, which remembers the state of its switch. */
const pins = new WeakMap<Node, SensorPin>();

function pinOf({ node, properties }: NodeContext): SensorPin | undefined {
  if (isBlank(properties.pin) || toKeyword(properties.pin) === "all") return undefined;
  const pin = pins.get(node) ?? new SensorPin(new Settings("sensor pin", properties));
  pins.set(node, pin);
  return pin;
}

async function read(lighting: Lighting, { read, ...options }: Input, context: NodeContext) {
  const reading = await lighting.read(read, options);
  const pin = toKeyword(read) === "sensors" && pinOf(context);
  return pin
    ? { topic: `${lighting.name}/${pin.name}`, payload: pin.valueIn(reading) }
    : { payload: reading };
}

function parseInterval(value: unknown): number {
  const intervalMs = parseDuration(value, "interval");
  if (intervalMs === 0 || intervalMs >= SHORTEST_INTERVAL_MS) return intervalMs;
  throw refuse("interval", `at least ${SHORTEST_INTERVAL_MS} ms, or a time such as "5s"`, value);
}

/** Nobody sent a poll, so an error that lasts is raised once, and a poll that a deploy cuts short ends in silence. */
function startPolling(lighting: Lighting, context: NodeContext): void {
  const { RED, node, properties, signal } = context;
  const intervalMs = within(
    "cannot poll",
    () => optional(properties.interval, parseInterval),
    "INVALID_CONFIG",
  );
  if (!intervalMs) return;
  const readInputs = inputReader<Input>(RED, node, properties, INPUTS);
  let running = false;
  let lastCode: string | undefined;
  let lastPayload: unknown;

  const poll = async () => {
    running = true;
    try {
      await lighting.ready();
      const result = await read(lighting, await readInputs({}), context);
      lastCode = undefined;
      // A switch tells only of its changes, as a contact does.
      const isRepeat = typeof result.payload === "boolean" && result.payload === lastPayload;
      lastPayload = result.payload;
      if (!signal.aborted && !isRepeat) node.send({ ...result, ledbus: { status: "sent" } });
    } catch (cause) {
      const error = toLedbusError(cause, "INVALID_INPUT");
      const { code } = error;
      if (code !== lastCode && code !== "CLOSED" && !signal.aborted) node.error(error, { ledbus: { code } });
      lastCode = code;
    }
    running = false;
  };
  const timer = setInterval(() => void (running || poll()), intervalMs);
  signal.addEventListener("abort", () => clearInterval(timer));
}

export = actionNode<Input>("ledbus-read-status", INPUTS, read, { start: startPolling });
