/**
 * The routes that the editor calls. The sidebar polls, so nothing runs for it while it is closed. Nothing is
 * published on the editor's websocket, which sends every topic to every user who may read node statuses.
 */
import type { NodeAPI } from "node-red";
import { LedbusError, listI2cBuses, listSerialPorts } from "../../lib";
import { toLedbusError } from "../../lib/core/errors";
import { FAMILIES } from "../../lib/families";
import type { StripNode } from "../runtime/config";
import { siteOf } from "../runtime/site";
import type { Answers } from "./answers";
import { overviewOf } from "./overview";

function serve<Route extends keyof Answers>(
  RED: NodeAPI,
  route: Route,
  answer: () => Answers[Route] | Promise<Answers[Route]>,
): void {
  RED.httpAdmin.get(`/ledbus/${route}`, RED.auth.needsPermission("ledbus.read"), (_, response, next) => {
    Promise.resolve()
      .then(answer)
      .then((body) => response.set("Cache-Control", "no-store").json(body))
      .catch(next);
  });
}

export function serveInterfaces(RED: NodeAPI): void {
  serve(RED, "serial-ports", () => listSerialPorts());
  serve(RED, "i2c-buses", () => listI2cBuses());
  serve(RED, "commands", () =>
    FAMILIES.map(({ protocol, commandNames }) => ({ protocol, commands: commandNames })),
  );
}

export function serveStrips(RED: NodeAPI): void {
  serve(RED, "strips", () => overviewOf(siteOf(RED)));

  RED.httpAdmin.post(
    "/ledbus/strips/:id/identify",
    RED.auth.needsPermission("ledbus.write"),
    (request, response) => {
      const { id } = request.params;
      // A strip inside a subflow runs once for each instance, with the editor's id as its alias.
      const nodes = siteOf(RED).strips.nodes.filter(
        (node) => node.id === id || Reflect.get(node, "_alias") === id,
      );
      if (nodes.length === 0)
        return void response.status(404).json({ message: "this strip is not deployed" });
      Promise.all(nodes.map(identify)).then(
        (simulated) => response.json({ simulated: simulated.every(Boolean) }),
        (cause: unknown) => {
          const { code, message } = toLedbusError(cause, "HARDWARE");
          response.status(409).json({ code, message });
        },
      );
    },
  );
}

/** Resolves with whether the strip is simulated. */
async function identify({ held: strip }: StripNode): Promise<boolean> {
  if (strip instanceof LedbusError) throw strip;
  const { status, simulated, label } = strip.parent;
  if (status.state !== "online")
    throw status.error ?? new LedbusError("OFFLINE", `${label} is ${status.state}`);
  await strip.effects.identify();
  return simulated;
}
