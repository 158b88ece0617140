import type { Node, NodeStatus } from "node-red";
import { LedbusError, type Strip } from "../../lib";
import { throttle } from "./throttle";

/** Faster updates would freeze the editor. */
const PAUSE_MS = 250;
const LONGEST_TEXT = 48;
/** A few waiting jobs are normal. */
const BUSY_JOBS = 10;

function statusOf(strip: Strip | LedbusError, lastError: LedbusError | undefined): NodeStatus {
  if (strip instanceof LedbusError) return { fill: "red", shape: "ring", text: strip.message };
  const { status, simulated, acknowledges } = strip.parent;
  const fault = strip.faults.at(0);
  if (status.state === "connecting") return { fill: "yellow", shape: "ring", text: "connecting" };
  if (status.state !== "online")
    return { fill: "red", shape: "ring", text: status.error?.message ?? status.state };
  if (fault) return { fill: "red", shape: "dot", text: fault.text };
  if (status.queued > BUSY_JOBS)
    return { fill: "yellow", shape: "dot", text: `${status.queued} jobs waiting` };
  if (lastError) return { fill: "red", shape: "dot", text: lastError.message };
  if (simulated) return { fill: "blue", shape: "dot", text: "simulated" };
  return { fill: "green", shape: "dot", text: acknowledges ? "connected" : "port open, unconfirmed" };
}

/** Keeps a node's status true until `signal` is aborted. Call what it returns with the error of each message, or with nothing. */
export function showStatus(
  node: Node,
  strip: Strip | LedbusError,
  signal: AbortSignal,
): (error?: LedbusError) => void {
  let lastError: LedbusError | undefined;
  let shown: NodeStatus = {};

  const { request, cancel } = throttle(PAUSE_MS, () => {
    const { text = "", ...status } = statusOf(strip, lastError);
    const short = text.length > LONGEST_TEXT ? `${text.slice(0, LONGEST_TEXT - 1)}…` : text;
    if (short !== shown.text || status.fill !== shown.fill) node.status((shown = { ...status, text: short }));
    // The queue drains without an event.
    if (!(strip instanceof LedbusError) && strip.parent.status.queued > BUSY_JOBS) request();
  });

  // An error that the link or a fault caused ends with its cause.
  const onChange = () => {
    if (lastError?.code !== "INVALID_INPUT") lastError = undefined;
    request();
  };
  const live = strip instanceof LedbusError ? undefined : strip;
  live?.on("faults", onChange).parent.on("status", onChange);
  signal.addEventListener("abort", () => {
    cancel();
    live?.off("faults", onChange).parent.off("status", onChange);
  });

  request();
  return (error) => {
    lastError = error;
    if (!signal.aborted) request();
  };
}
