import { invalid, listOf, quote } from "../core/errors";
import { isList, isRecord, optional, parseDuration, refuse, type Duration } from "../core/values";
import type { Lane } from "../engine/lane";
import type { Outcome } from "../engine/receipts";
import { parseSnapshot, showSnapshot, type Snapshot, takeSnapshot } from "../light/snapshot";
import type { Store } from "../store/store";

export type SceneName = string | number;

interface Scene extends Snapshot {
  readonly name: string;
}

/** A save, or without a scene a delete. */
interface Edit {
  readonly key: string;
  readonly scene?: Scene;
}

const MAX_SCENES = 100;
const LONGEST_NAME = 64;

/** A strip's named looks. */
export class Scenes {
  /** What the file holds. */
  private readonly stored: Map<string, Scene>;
  /** Edits on their way to the file. They count at once, and one that fails leaves no trace. */
  private readonly pending = new Set<Edit>();
  private current: Map<string, Scene>;

  constructor(
    private readonly lane: Lane,
    private readonly store: Store,
  ) {
    const dump = () => (this.current.size > 0 ? [...this.current.values()] : undefined);
    this.stored = store.section("scenes", parseScenes, dump) ?? new Map<string, Scene>();
    this.current = new Map(this.stored);
  }

  /** The names, in the order they were first saved. */
  list(): string[] {
    return Array.from(this.current.values(), (scene) => scene.name);
  }

  async recall(name: SceneName, { fade }: { fade?: Duration } = {}): Promise<Outcome> {
    const { lane } = this;
    const scene = this.find(name);
    const fadeMs = optional(fade, (value) => parseDuration(value, "fade")) ?? 0;
    const pixels = showSnapshot(lane.light, scene, lane.count, lane.engine.clock.now(), fadeMs);
    return lane.changed({ colour: pixels, dimmer: pixels }, fadeMs);
  }

  /** Keeps the base light under this name, in place of any scene that has it. Resolves once it is on disk. */
  async save(name: SceneName): Promise<void> {
    const scene = { name: parseName(name), ...takeSnapshot(this.lane.light.look, this.lane.count) };
    const key = keyOf(scene.name);
    if (!this.current.has(key) && this.current.size >= MAX_SCENES) {
      throw invalid(`cannot save ${quote(scene.name)}: a strip holds ${MAX_SCENES} scenes, so delete one`);
    }
    return this.commit({ key, scene });
  }

  async delete(name: SceneName): Promise<void> {
    return this.commit({ key: keyOf(this.find(name).name) });
  }

  private find(input: unknown): Scene {
    const name = parseName(input);
    const scene = this.current.get(keyOf(name));
    if (scene) return scene;
    if (this.store.refusal) throw this.store.refusal;
    const names = this.list().map(quote);
    const known = names.length > 0 ? `its scenes are ${listOf(names)}` : "it has none yet, so save one first";
    throw invalid(`the strip has no scene ${quote(name)}: ${known}`);
  }

  private async commit(edit: Edit): Promise<void> {
    if (this.store.refusal) throw this.store.refusal;
    this.pending.add(edit);
    apply(edit, this.current);
    try {
      await this.store.save();
      apply(edit, this.stored);
      this.pending.delete(edit);
    } catch (error) {
      this.pending.delete(edit);
      this.current = new Map(this.stored);
      for (const later of this.pending) apply(later, this.current);
      throw error;
    }
  }
}

function apply({ key, scene }: Edit, scenes: Map<string, Scene>): void {
  if (scene) scenes.set(key, scene);
  else scenes.delete(key);
}

function keyOf(name: string): string {
  return name.normalize().toLowerCase();
}

function parseName(value: unknown): string {
  const name = typeof value === "string" || Number.isFinite(value) ? String(value).trim() : "";
  if (name !== "" && name.length <= LONGEST_NAME) return name;
  throw refuse("the scene's name", `text of up to ${LONGEST_NAME} characters, or a number`, value);
}

function parseScenes(stored: unknown): Map<string, Scene> {
  if (!isList(stored)) throw refuse("the section", "a list of scenes", stored);
  const scenes = new Map<string, Scene>();
  for (const entry of stored) {
    if (!isRecord(entry)) throw refuse("a scene", "name, colors and dimmers", entry);
    const name = parseName(entry.name);
    if (scenes.has(keyOf(name))) throw invalid(`two scenes are named ${quote(name)}`);
    scenes.set(keyOf(name), { name, ...parseSnapshot(entry) });
  }
  return scenes;
}
