/**
 * The routes that the editor calls. The sidebar polls, so nothing runs for it while it is closed. Nothing is
 * published on the editor's websocket, which sends every topic to every user who may read node statuses.
 */
import type { NodeAPI } from "node-red";
import { LedbusError, type Lighting, listI2cBuses, listSerialPorts } from "../../lib";
import { toLedbusError } from "../../lib/core/errors";
import { FAMILIES } from "../../lib/families";
import { type ConfigNode, editorIdOf } from "../runtime/config";
import { siteOf } from "../runtime/site";
import type { Answers } from "./answers";
import { change } from "./change";
import { forgetSummaries } from "./light-view";
import { lightsOf } from "./lights";
import { overviewOf } from "./overview";

function serve<Route extends keyof Answers>(
  RED: NodeAPI,
  route: Route,
  answer: (query: URLSearchParams) => Answers[Route] | Promise<Answers[Route]>,
): void {
  RED.httpAdmin.get(
    `/ledbus/${route}`,
    RED.auth.needsPermission("ledbus.read"),
    (request, response, next) => {
      Promise.resolve(new URLSearchParams(request.url.split("?")[1]))
        .then(answer)
        .then((body) => response.set("Cache-Control", "no-store").json(body))
        .catch(next);
    },
  );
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
  serve(RED, "lights", (query) => lightsOf(siteOf(RED), new Set(query.getAll("unfolded"))));
  serve(RED, "scenes", () => lightNodes(RED).flatMap(scenesOf));
  serveAction(
    RED,
    "lights/:id",
    "strip or area",
    (id) => lightNodes(RED).filter((node) => node.id === id),
    async ([lighting], body) => {
      const all = lightNodes(RED)
        .map(({ held }) => held)
        .filter(works);
      await change(lighting, body).finally(() => forgetSummaries(all));
      return {};
    },
  );
}

function lightNodes(RED: NodeAPI): ConfigNode<Lighting>[] {
  const { strips, areas } = siteOf(RED);
  return [...strips.nodes, ...areas.nodes];
}

/** A light that cannot be used, as when its interface names no device, must not cost the others their lists. */
function scenesOf(node: ConfigNode<Lighting>): Answers["scenes"] {
  try {
    return [{ editorId: editorIdOf(node), scenes: heldBy(node).scenes.list() }];
  } catch (error) {
    if (error instanceof LedbusError) return [];
    throw error;
  }
}

function works(held: Lighting | LedbusError): held is Lighting {
  return !(held instanceof LedbusError || held.closed);
}

export function serveAreas(RED: NodeAPI): void {
  serveIdentify(RED, "area", () => siteOf(RED).areas.nodes);
}

/** A route that changes light. `act` gets what the nodes that `find` gives for the id hold. */
function serveAction(
  RED: NodeAPI,
  route: string,
  kind: string,
  find: (id: string) => readonly ConfigNode<Lighting>[],
  act: (lightings: readonly Lighting[], body: unknown) => Promise<object>,
): void {
  RED.httpAdmin.post(`/ledbus/${route}`, RED.auth.needsPermission("ledbus.write"), (request, response) => {
    const nodes = find(String(request.params.id));
    if (nodes.length === 0)
      return void response.status(404).json({ message: `this ${kind} is not deployed` });
    Promise.resolve()
      .then(() => act(nodes.map(heldBy), request.body))
      .then(
        (answer) => response.json(answer),
        (cause: unknown) => {
          const { code, message } = toLedbusError(cause, "HARDWARE");
          response.status(code === "INVALID_INPUT" ? 400 : 409).json({ code, message });
        },
      );
  });
}

function heldBy({ held }: ConfigNode<Lighting>): Lighting {
  if (held instanceof LedbusError) throw held;
  return held;
}

function serveIdentify(RED: NodeAPI, kind: string, deployed: () => readonly ConfigNode<Lighting>[]): void {
  const find = (id: string) => deployed().filter((node) => node.id === id || editorIdOf(node) === id);
  serveAction(RED, `${kind}s/:id/identify`, kind, find, async (lightings) => ({
    simulated: (await Promise.all(lightings.map(identify))).every(Boolean),
  }));
}

/** Resolves with whether it is simulated. An area flashes the members that it can, and then names the others. */
async function identify(lighting: Lighting): Promise<boolean> {
  const { status, simulated, interfaces } = lighting;
  if (interfaces.some((link) => link.status.state === "online")) await lighting.effects.identify();
  if (status.state === "online") return simulated;
  const waiting = interfaces.filter((link) => link.status.state !== "online").map(({ label }) => label);
  throw status.error ?? new LedbusError("OFFLINE", `${waiting.join(", ")} is ${status.state}`);
}
