/**
 * The routes that the editor calls. The sidebar polls, so nothing runs for it while it is closed. Nothing is
 * published on the editor's websocket, which sends every topic to every user who may read node statuses.
 */
import type { NodeAPI } from "node-red";
import { LedbusError, type Lighting, listI2cBuses, listSerialPorts } from "../../lib";
import { toLedbusError } from "../../lib/core/errors";
import { FAMILIES } from "../../lib/families";
import type { ConfigNode } from "../runtime/config";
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
  serveIdentify(RED, "strip", () => siteOf(RED).strips.nodes);
}

export function serveAreas(RED: NodeAPI): void {
  serveIdentify(RED, "area", () => siteOf(RED).areas.nodes);
}

function serveIdentify(RED: NodeAPI, kind: string, deployed: () => readonly ConfigNode<Lighting>[]): void {
  RED.httpAdmin.post(
    `/ledbus/${kind}s/:id/identify`,
    RED.auth.needsPermission("ledbus.write"),
    (request, response) => {
      const { id } = request.params;
      // A config node inside a subflow runs once for each instance, with the editor's id as its alias.
      const nodes = deployed().filter((node) => node.id === id || Reflect.get(node, "_alias") === id);
      if (nodes.length === 0)
        return void response.status(404).json({ message: `this ${kind} is not deployed` });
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

/** Resolves with whether it is simulated. An area flashes the members that it can, and then names the others. */
async function identify({ held: lighting }: ConfigNode<Lighting>): Promise<boolean> {
  if (lighting instanceof LedbusError) throw lighting;
  const { status, simulated, interfaces } = lighting;
  if (interfaces.some((link) => link.status.state === "online")) await lighting.effects.identify();
  if (status.state === "online") return simulated;
  const waiting = interfaces.filter((link) => link.status.state !== "online").map(({ label }) => label);
  throw status.error ?? new LedbusError("OFFLINE", `${waiting.join(", ")} is ${status.state}`);
}
