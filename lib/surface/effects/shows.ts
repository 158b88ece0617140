import { isDeepStrictEqual } from "node:util";
import { dateOf } from "../../core/clock";
import { LedbusError } from "../../core/errors";
import { isList } from "../../core/values";
import type { Effect } from "../../light/effects/effect";
import type { EffectSettings } from "../../light/effects/options";
import { Playback } from "../../light/effects/playback";
import { EFFECTS } from "../../light/effects/table";
import type { Urgency } from "../../store/schedule";
import type { Store } from "../../store/store";
import { momentOf } from "../saved-time";
import { select, type Selection, type Surface } from "../surface";
import { dumpShows, type KeptShow, parseShows } from "./kept";
import { nextOrder, type Owner, Show } from "./show";

/** What one message asks of a show, already checked. */
export interface Order {
  readonly target: unknown;
  readonly selection: Selection;
  readonly settings: EffectSettings;
  readonly owner: Owner;
  readonly reading?: number;
  readonly wallClock?: () => Date;
}

/** A layer this short is over before a computer has booted. It must not use up the writes that an alarm needs. */
const BRIEF_MS = 60_000;

/** The shows that one surface has started. It stores those that are kept, and moves all when its pixels change. */
export class Shows {
  private readonly own = new Set<Show>();
  /** What the file is to hold, once the surface has closed. */
  private last?: { shows: unknown };

  constructor(
    private readonly surface: Surface,
    private readonly store: Store,
    private readonly onChange: () => void,
  ) {
    const stored = store.section("layers", parseShows, () => (this.last ? this.last.shows : this.dump()));
    for (const kept of stored ?? []) this.resume(kept);
    this.expireWith(this.own);
  }

  get all(): Show[] {
    const nowMs = this.surface.clock.now();
    for (const show of this.own) if (show.playback.endsAtMs <= nowMs) show.end();
    return [...this.own];
  }

  /** Gives an order to a running show, or to a new one. */
  play(effect: Effect, priority: number, order: Order, running?: Show): Show {
    const { clock } = this.surface;
    const show = running ?? this.add(new Playback(effect, clock.now()), priority, nextOrder(clock));
    const { playback, owner } = show;
    const before = playback.settings;
    show.handTo(order.owner);
    show.target = isList(order.target) ? [...order.target] : order.target;
    show.cover(order.selection);
    playback.follow(clock.now(), order.settings, order.reading);
    playback.wallClock = order.wallClock ?? playback.wallClock;

    const nowLasts = before.durationMs < BRIEF_MS && order.settings.durationMs >= BRIEF_MS;
    if (owner.keep !== order.owner.keep || (show.owner.keep !== undefined && nowLasts))
      this.store.saveSoon(urgencyOf(show));
    else if (owner.keep !== undefined && effect.walks) this.store.saveSoon("usual");
    else if (owner.keep !== undefined) {
      // New settings may turn "all clear" into an alarm. A repeat only starts the duration again, or brings a reading.
      if (!isDeepStrictEqual(before, order.settings)) this.store.saveSoon("prompt");
      this.store.saveSoon(before.durationMs === Infinity ? "lazy" : "usual");
    }
    if (!running || !show.isOwnedBy(owner)) this.onChange();
    return show;
  }

  /** Call when the surface has other pixels. */
  follow(): void {
    for (const show of this.all) this.place(show);
  }

  /** Fixes what the file is to hold: the kept shows as they are now, or none. The strips are not touched. */
  close(keep: boolean): void {
    if (this.all.some(({ owner }) => owner.keep !== undefined)) this.store.saveSoon();
    this.last = { shows: keep ? this.dump() : undefined };
    for (const show of this.own) if (!keep || show.owner.keep === undefined) show.end();
  }

  /** After `close`: takes the kept shows off the strips that are still open. */
  leave(): void {
    for (const show of this.own) {
      show.cover();
      show.end();
    }
  }

  private add(playback: Playback, priority: number, order: number): Show {
    playback.wallClock = () => new Date(dateOf(this.surface.clock));
    const show = new Show(playback, priority, order, () => {
      this.own.delete(show);
      if (show.owner.keep !== undefined) this.store.saveSoon(urgencyOf(show));
      this.onChange();
    });
    this.own.add(show);
    return show;
  }

  private resume(kept: KeptShow): void {
    const { clock } = this.surface;
    const playback = new Playback(EFFECTS[kept.effect], clock.now());
    playback.resume(kept, momentOf(kept.savedAt, clock), kept.settings);
    const show = this.add(playback, kept.priority, kept.order);
    show.handTo({ keep: kept.keep });
    show.target = kept.target;
    // Even one whose time is over: the LEDs may still show it, and the strip must know to paint over them.
    this.place(show);
  }

  /** A show whose target names nothing now waits for it to return. On a chain that was counted short, it stays. */
  private place(show: Show): void {
    const { surface } = this;
    try {
      show.cover(select(surface, show.target));
    } catch (error) {
      if (!(error instanceof LedbusError)) throw error;
      if (surface.kind === "area") show.cover();
    }
  }

  private dump(): unknown {
    const { clock } = this.surface;
    const running = [...this.own].filter(({ playback }) => playback.endsAtMs > clock.now());
    this.expireWith(running);
    return dumpShows(running, clock.now(), dateOf(clock));
  }

  /** A show that lies on no strip ends unseen. Left in the file, it would play again after a boot with the date behind. */
  private expireWith(shows: Iterable<Show>): void {
    const kept = [...shows].filter(({ owner }) => owner.keep !== undefined);
    this.store.expireAt("layers", Math.min(...kept.map(({ playback }) => playback.endsAtMs)));
  }
}

function urgencyOf({ playback }: Show): Urgency {
  return playback.lengthMs < BRIEF_MS ? "prompt" : "urgent";
}
