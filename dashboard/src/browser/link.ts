/** A widget's link to its node. */
import { inject, onBeforeUnmount, onMounted, ref, shallowReactive, shallowRef } from "vue";
import {
  type Attention,
  type Notice,
  noticeEvent,
  type Pictures,
  REQUEST_EVENT,
  type Update,
  updateEvent,
  type View,
} from "../protocol";

/** Dashboard's socket.io client. */
interface Socket {
  readonly connected: boolean;
  emit(event: string, ...values: unknown[]): void;
  on(event: string, listener: (...values: never[]) => void): void;
  off(event: string, listener: (...values: never[]) => void): void;
}

const NOTICE_MS = 8000;

let lastSerial = 0;
/** Dashboard makes every widget anew after a deploy. Each starts from what it showed, so that the page stays still. */
const lastShown = new Map<string, { view?: View<unknown>; pictures: Pictures }>();

export type Link<State, Action> = ReturnType<typeof useLink<State, Action>>;

export function useLink<State, Action>(id: string) {
  const socket = inject("$socket") as Socket;
  const root = ref<HTMLElement>();
  const view = shallowRef(lastShown.get(id)?.view as View<State> | undefined);
  const pictures = shallowRef(lastShown.get(id)?.pictures ?? {});
  const notice = shallowRef<Notice>();
  const connected = ref(socket.connected);
  const seen = ref(0);
  const wishes = shallowReactive(new Map<string, { serial: number; value: unknown }>());
  let inView = true;
  let noticeTimer: number | undefined;

  /** Never while the socket is down: it would keep the request, and change the light when nobody expects it. */
  function request(body: Action | Attention): void {
    if (socket.connected) socket.emit(REQUEST_EVENT, id, { ...body, serial: ++lastSerial });
  }

  function attend(): void {
    connected.value = socket.connected;
    request(document.hidden ? { type: "leave" } : { type: "watch", value: inView });
  }

  const listeners = Object.entries({
    connect: attend,
    disconnect: attend,
    // After a deploy, the node may be a new one that knows no browser.
    "ui-config": attend,
    [updateEvent(id)](update: Update<State>, acknowledge: () => void) {
      view.value = update.view ?? view.value;
      pictures.value = update.pictures ?? pictures.value;
      seen.value = update.seen;
      acknowledge();
    },
    [noticeEvent(id)](given: Notice) {
      notice.value = given;
      window.clearTimeout(noticeTimer);
      noticeTimer = window.setTimeout(() => (notice.value = undefined), NOTICE_MS);
    },
  });
  const scrolling = new IntersectionObserver((entries) => {
    const before = inView;
    inView = entries[entries.length - 1].isIntersecting;
    if (inView !== before) attend();
  });

  onMounted(() => {
    for (const [event, listener] of listeners) socket.on(event, listener);
    document.addEventListener("visibilitychange", attend);
    if (root.value) scrolling.observe(root.value);
    attend();
  });
  onBeforeUnmount(() => {
    for (const [event, listener] of listeners) socket.off(event, listener);
    document.removeEventListener("visibilitychange", attend);
    scrolling.disconnect();
    window.clearTimeout(noticeTimer);
    lastShown.set(id, { view: view.value, pictures: pictures.value });
    request({ type: "leave" });
  });

  return {
    root,
    view,
    pictures,
    notice,
    connected,
    /** `expected` holds what controls are to show, by any keys, until the node has answered this action. */
    act(action: Action, expected: Readonly<Record<string, unknown>> = {}): void {
      notice.value = undefined;
      request(action);
      for (const [key, value] of Object.entries(expected)) wishes.set(key, { serial: lastSerial, value });
    },
    /** A control's value: never one from before the last that was asked for here. */
    shown<T>(key: string, reported: T): T {
      const wish = wishes.get(key);
      return wish && wish.serial > seen.value ? (wish.value as T) : reported;
    },
  };
}
