import type { Lighting, ReadName, ReadOptions } from "../lib";
import { toLedbusError, within } from "../lib/core/errors";
import { optional, parseDuration, refuse } from "../lib/core/values";
import { actionNode, type NodeContext } from "./runtime/action-node";
import { inputReader } from "./runtime/inputs";

const INPUTS = ["read", "temperatureLimitCelsius", "supplyVolts", "sensorPixels"] as const;
const SHORTEST_INTERVAL_MS = 10;

type Input = { read?: ReadName } & Partial<ReadOptions>;

async function read(lighting: Lighting, { read, ...options }: Input) {
  return { payload: await lighting.read(read, options) };
}

function parseInterval(value: unknown): number {
  const intervalMs = parseDuration(value, "interval");
  if (intervalMs === 0 || intervalMs >= SHORTEST_INTERVAL_MS) return intervalMs;
  throw refuse("interval", `at least ${SHORTEST_INTERVAL_MS} ms, or a time such as "5s"`, value);
}

/** Nobody sent a poll, so an error that lasts is raised once, and a poll that a deploy cuts short ends in silence. */
function startPolling(lighting: Lighting, { RED, node, properties, signal }: NodeContext): void {
  const intervalMs = within(
    "cannot poll",
    () => optional(properties.interval, parseInterval),
    "INVALID_CONFIG",
  );
  if (!intervalMs) return;
  const readInputs = inputReader<Input>(RED, node, properties, INPUTS);
  let running = false;
  let lastCode: string | undefined;

  const poll = async () => {
    running = true;
    try {
      await lighting.ready();
      const result = await read(lighting, await readInputs({}));
      lastCode = undefined;
      if (!signal.aborted) node.send({ ...result, ledbus: { status: "sent" } });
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
