import { invalid, listOf, quote } from "../../core/errors";
import { type Duration, isList, parseFade, refuse } from "../../core/values";
import type { Outcome } from "../../engine/receipts";
import type { TargetInput } from "../../light/target";
import type { Store } from "../../store/store";
import type { Selection, Surface } from "../surface";
import { parseScene, parseSceneName, type Scene, showScene, takeScene } from "./scene";

export type SceneName = string | number;

/** A save, or without a scene a delete. */
interface Edit {
  readonly key: string;
  readonly scene?: Scene;
}

const MAX_SCENES = 100;

/** The named looks of a strip or an area. */
export class Scenes {
  /** What the file holds. */
  private readonly stored: Map<string, Scene>;
  /** Edits on their way to the file. They count at once, and one that fails leaves no trace. */
  private readonly pending = new Set<Edit>();
  private current: Map<string, Scene>;

  constructor(
    private readonly surface: Surface,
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

  has(name: SceneName): boolean {
    return this.current.has(keyOf(parseSceneName(name)));
  }

  /** Sets those pixels of the target that the scene holds. */
  async recall(
    name: SceneName,
    { fade, target }: { fade?: Duration; target?: TargetInput } = {},
  ): Promise<Outcome> {
    return showScene(this.find(name), this.surface, this.select(target), parseFade(fade));
  }

  /** Keeps the target's base light under this name, in place of any scene that has it. Resolves once it is on disk. */
  async save(name: SceneName, { target }: { target?: TargetInput } = {}): Promise<void> {
    const scene = takeScene(parseSceneName(name), this.surface, this.select(target));
    const key = keyOf(scene.name);
    if (!this.current.has(key) && this.current.size >= MAX_SCENES) {
      throw invalid(
        `cannot save ${quote(scene.name)}: ${this.surface.kind === "area" ? "an area" : "a strip"} holds ${MAX_SCENES} scenes, so delete one`,
      );
    }
    return this.commit({ key, scene });
  }

  async delete(name: SceneName): Promise<void> {
    return this.commit({ key: keyOf(this.find(name).name) });
  }

  private select(target: unknown): Selection {
    this.surface.checkUsable();
    return this.surface.locate(this.surface.find(target));
  }

  private find(input: unknown): Scene {
    const name = parseSceneName(input);
    const scene = this.current.get(keyOf(name));
    if (scene) return scene;
    if (this.store.refusal) throw this.store.refusal;
    const names = this.list().map(quote);
    const known = names.length > 0 ? `its scenes are ${listOf(names)}` : "it has none yet, so save one first";
    throw invalid(`the ${this.surface.kind} has no scene ${quote(name)}: ${known}`);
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

function parseScenes(stored: unknown): Map<string, Scene> {
  if (!isList(stored)) throw refuse("the section", "a list of scenes", stored);
  const scenes = new Map<string, Scene>();
  for (const entry of stored) {
    const scene = parseScene(entry);
    if (scenes.has(keyOf(scene.name))) throw invalid(`two scenes are named ${quote(scene.name)}`);
    scenes.set(keyOf(scene.name), scene);
  }
  return scenes;
}
