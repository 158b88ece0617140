/**
 * What ledbus offers the nodes of its other packages. They ask for it on Node-RED's event bus, because `require` could
 * find a second copy of ledbus, or none, depending on how the packages were installed.
 */
import type { Node } from "node-red";
import type { Area, LedbusError, Lighting, Strip } from "../../lib";
import type { Follower, FollowerOptions } from "./follower";
import type { switchLight } from "./switch-light";

/** Emitted with a function, which is called at once with the `Host`. A change that breaks callers takes a new number. */
export const HOST_EVENT = "ledbus:host:1";

export interface Deployed<T> {
  readonly id: string;
  readonly name?: string;
  readonly held: T | LedbusError;
}

export interface Host {
  readonly areas: readonly Deployed<Area>[];
  readonly strips: readonly Deployed<Strip>[];
  /** While it is true, lights may be missing that will be back. */
  readonly deploying: boolean;
  /** Why what is saved will not reach the disk, if it will not. */
  readonly storageWarning: string | undefined;
  /** Resolves when no deploy is running. */
  settled(): Promise<void>;
  follow(node: Node, options: FollowerOptions): Follower;
  readonly switchLight: typeof switchLight;
  /** Whether every LED of one light is also the other's. */
  liesWithin(inner: Lighting, outer: Lighting): boolean;
}
