import { type Pictures, type Update, updateEvent, type View } from "../protocol";

/** The part of a browser's socket.io connection that is used here. */
export interface Browser {
  readonly connected: boolean;
  emit(event: string, ...values: unknown[]): void;
}

export interface Stage<State> {
  /** The time between two looks at the pictures. */
  readonly pictureMs: number;
  /** Nothing while there is nothing true to tell. */
  view(): View<State> | undefined;
  pictures(): Pictures;
}

interface Viewer {
  readonly wantsPictures: boolean;
  seen: number;
  /** It has yet to acknowledge its last update, so a slow browser skips pictures and never lags. */
  behind: boolean;
  /** What it was last sent, with the view and the pictures as JSON. */
  readonly sent: { seen?: number; view?: string; pictures?: string };
}

/** Scenes, layers, power and the controls' timers change without an event, so the view is looked at this often. */
const VIEW_MS = 250;

/** The browsers that look at one widget. With none, it runs no timer and reads nothing. */
export class Audience<State> {
  private readonly viewers = new Map<Browser, Viewer>();
  private timer?: NodeJS.Timeout;
  private latest?: { readonly view: View<State>; readonly json: string; readonly atMs: number };

  constructor(
    private readonly id: string,
    private readonly stage: Stage<State>,
  ) {}

  /** Sends it everything anew. */
  watch(browser: Browser, serial: number, wantsPictures: boolean): void {
    this.viewers.set(browser, { wantsPictures, seen: serial, behind: false, sent: {} });
    this.latest = undefined;
    this.timer ??= setInterval(() => this.update(), this.stage.pictureMs);
  }

  leave(browser: Browser): void {
    this.viewers.delete(browser);
    if (this.viewers.size === 0) this.close();
  }

  /** Call once a request has changed the light, or been refused. No view from before it is sent after this. */
  answered(browser: Browser, serial: number): void {
    const viewer = this.viewers.get(browser);
    if (viewer) viewer.seen = Math.max(viewer.seen, serial);
    this.latest = undefined;
  }

  close(): void {
    clearInterval(this.timer);
    this.timer = undefined;
    this.viewers.clear();
  }

  private update(): void {
    // A deploy makes Dashboard remove every listener for "disconnect", whoever added it.
    for (const browser of this.viewers.keys()) if (!browser.connected) this.leave(browser);
    const ready = [...this.viewers].filter(([, { behind }]) => !behind);
    const latest = ready.length > 0 && this.look();
    if (!latest) return;

    const isDue = ({ wantsPictures, sent }: Viewer) => wantsPictures || sent.pictures === undefined;
    const pictures = ready.some(([, viewer]) => isDue(viewer)) ? this.stage.pictures() : undefined;
    const picturesJson = JSON.stringify(pictures);
    for (const [browser, viewer] of ready) {
      const { seen, sent } = viewer;
      const update: Update<State> = {
        seen,
        view: sent.view === latest.json ? undefined : latest.view,
        pictures: isDue(viewer) && sent.pictures !== picturesJson ? pictures : undefined,
      };
      if (!update.view && !update.pictures && sent.seen === seen) continue;
      Object.assign(sent, { seen, view: latest.json }, update.pictures && { pictures: picturesJson });
      viewer.behind = true;
      browser.emit(updateEvent(this.id), update, () => (viewer.behind = false));
    }
  }

  private look() {
    const atMs = performance.now();
    if (this.latest && atMs - this.latest.atMs < VIEW_MS) return this.latest;
    const view = this.stage.view();
    return (this.latest = view && { view, json: JSON.stringify(view), atMs });
  }
}
