import type { Node, NodeStatus } from "node-red";
import { LedbusError, type Lighting } from "../../lib";
import { throttle } from "./throttle";

/** Faster updates would freeze the editor. */
const PAUSE_MS = 250;
const LONGEST_TEXT = 48;
/** A few waiting jobs are normal. */
const BUSY_JOBS = 10;

/** What a node is doing, if anything, or why it can do nothing. It may change whenever the lighting's effects or controls do. */
export type Activity = (lighting: Lighting) => string | LedbusError;

function statusOf(lighting: Lighting | LedbusError, lastError: LedbusError | undefined): NodeStatus {
  if (lighting instanceof LedbusError) return { fill: "red", shape: "ring", text: lighting.message };
  const { status, simulated, interfaces } = lighting;
  const fault = lighting.faults.at(0);
  if (status.state === "connecting") return { fill: "yellow", shape: "ring", text: "connecting" };
  if (status.state !== "online")
    return { fill: "red", shape: "ring", text: status.error?.message ?? status.state };
  if (fault) return { fill: "red", shape: "dot", text: fault.text };
  if (status.queued > BUSY_JOBS)
    return { fill: "yellow", shape: "dot", text: `${status.queued} jobs waiting` };
  if (lastError) return { fill: "red", shape: "dot", text: lastError.message };
  if (simulated) return { fill: "blue", shape: "dot", text: "simulated" };
  const confirmed = interfaces.every((link) => link.acknowledges || link.simulated);
  return { fill: "green", shape: "dot", text: confirmed ? "connected" : "port open, unconfirmed" };
}

/** Keeps a node's status true until `signal` is aborted. Call what it returns with each message's error, or with nothing. */
export function showStatus(
  node: Node,
  lighting: Lighting | LedbusError,
  signal: AbortSignal,
  activity?: Activity,
): (error?: LedbusError) => void {
  const live = lighting instanceof LedbusError ? undefined : lighting;
  let lastError: LedbusError | undefined;
  let shown: NodeStatus = {};

  const { request, cancel } = throttle(PAUSE_MS, () => {
    const doing = live && activity?.(live);
    const { text: state, ...status } = statusOf(doing instanceof LedbusError ? doing : lighting, lastError);
    const text = [typeof doing === "string" && doing, state].filter(Boolean).join(" · ");
    const short = text.length > LONGEST_TEXT ? `${text.slice(0, LONGEST_TEXT - 1)}…` : text;
    if (short !== shown.text || status.fill !== shown.fill) node.status((shown = { ...status, text: short }));
    // The queue drains without an event.
    if (live && live.status.queued > BUSY_JOBS) request();
  });

  // An error that the link or a fault caused ends with its cause.
  const onChange = () => {
    if (lastError?.code !== "INVALID_INPUT") lastError = undefined;
    request();
  };
  live?.on("faults", onChange).on("status", onChange);
  if (activity) live?.on("effects", request).on("controls", request);
  signal.addEventListener("abort", () => {
    cancel();
    live?.off("faults", onChange).off("status", onChange).off("effects", request).off("controls", request);
  });

  request();
  return (error) => {
    lastError = error;
    if (!signal.aborted) request();
  };
}
