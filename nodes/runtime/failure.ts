import type { NodeMessage } from "node-red";
import { type LedbusError, toLedbusError } from "../../lib/core/errors";

/** The error to end a message with. Its code goes on the message, as Catch nodes pass it on only from Node-RED 4.1. */
export function failureOf(msg: NodeMessage, cause: unknown): LedbusError {
  const error = toLedbusError(cause, "INVALID_INPUT");
  Reflect.set(msg, "ledbus", { code: error.code });
  return error;
}
