/** The light card's node. */
import type { Lighting } from "../../../lib";
import { parseBoolean, parseChoice, parseFade, parseNumber, refuse } from "../../../lib/core/values";
import {
  CARD_EFFECTS,
  CARD_PARTS,
  CARD_PICTURE,
  type CardAction,
  type CardEffect,
  type CardParts,
  type CardState,
  KELVINS,
  type Pictures,
} from "../protocol";
import { lightingOf, pictureOf, stateOf, viewOf } from "./light-view";
import type { Action, Widget, WidgetContext } from "./widget-node";

const PICTURE_MS = 50;
const MOST_PIXELS = 160;
const DEFAULT_FADE_MS = 400;
/** Joins the steps of a dragged slider. */
const SLIDER_FADE_MS = 100;
/** That of an effect node too, unless it names another. So a card can neither cover nor stop an alarm. */
const PRIORITY = 1;
/** All the cards of one light keep their effect under one name, as they show it as one. */
const CARDS = { keep: "light card" };
const EFFECT_CHOICES = ["none" as const, ...(Object.keys(CARD_EFFECTS) as CardEffect[])];

export class Card implements Widget<CardState> {
  readonly pictureMs = PICTURE_MS;
  readonly fields = ["value"];
  private readonly parts: CardParts;
  private readonly fadeMs: number;
  private readonly follower;

  constructor(private readonly context: WidgetContext) {
    const { node, definition, settings, host } = context;
    const parts = CARD_PARTS.map((part) => [part, settings.boolean(part, true)]);
    this.parts = Object.fromEntries(parts) as CardParts;
    this.fadeMs = settings.read("fade", parseFade, DEFAULT_FADE_MS);
    this.follower = host.follow(node, {
      strip: definition.strip,
      area: definition.area,
      start: () => {},
      keep: () => (this.parts.effects ? CARDS.keep : undefined),
    });
  }

  state(): CardState {
    const lighting = lightingOf(this.follower);
    const { parts } = this;
    return {
      ...viewOf(lighting),
      parts,
      simulated: lighting.simulated,
      scenes: parts.scenes ? lighting.scenes.list() : [],
      effect: lighting.effects.at(PRIORITY) ?? "none",
    };
  }

  pictures(): Pictures {
    const { lighting } = this.follower;
    if (!this.parts.picture || !lighting || lighting instanceof Error) return {};
    return { [CARD_PICTURE]: pictureOf(lighting, MOST_PIXELS) };
  }

  /** What the dialog hides, a browser cannot ask for either. */
  async actions(): Promise<Map<CardAction["type"], Action>> {
    const lighting = await this.follower.get();
    const { parts, fadeMs: fade } = this;
    const { switchLight } = this.context.host;
    const sliding = { fade: SLIDER_FADE_MS };
    const actions = new Map<CardAction["type"], Action>();
    actions.set("switch", ({ value }) =>
      switchLight(lighting, parseBoolean(value, "the switch") ? "on" : "off", { fade }),
    );
    actions.set("brightness", ({ value }) =>
      switchLight(lighting, parseNumber(value, "brightness", { min: 0, max: 100 }), sliding),
    );
    if (parts.color) {
      actions.set("color", ({ value }) => {
        const color = parseHex(value);
        return uncovered(lighting).paint({ state: "ON", color }, sliding);
      });
      actions.set("white", ({ value }) => {
        const kelvin = parseNumber(value, "the white's temperature", KELVINS);
        return uncovered(lighting).paint({ state: "ON", color_temp: kelvin }, sliding);
      });
    }
    if (parts.scenes) {
      actions.set("recall", ({ value }) => {
        const name = parseName(value);
        if (lighting.scenes.has(name)) uncovered(lighting);
        return lighting.scenes.recall(name, { fade });
      });
    }
    if (parts.scenes && parts.editScenes) {
      actions.set("delete", ({ value }) => lighting.scenes.delete(parseName(value)));
      actions.set("save", async ({ value }, warn) => {
        await lighting.scenes.save(parseName(value));
        const { storageWarning } = this.context.host;
        if (storageWarning) warn(storageWarning);
      });
    }
    if (parts.effects) actions.set("effect", ({ value }) => this.play(lighting, value));
    return actions;
  }

  private play(lighting: Lighting, value: unknown): Promise<unknown> {
    const effect = parseChoice(value, "the effect", EFFECT_CHOICES);
    // With no priority named, a flow's daylight goes on painting the light beneath.
    if (effect === "none") return lighting.effects.stop(CARDS);
    lighting.effects.checkRoomAt([PRIORITY]);
    const switched =
      stateOf(lighting).on || this.context.host.switchLight(lighting, "on", { fade: this.fadeMs });
    const tint = CARD_EFFECTS[effect] ? { color: lighting.state().color } : {};
    return Promise.all([switched, lighting.effects.start(effect, { ...CARDS, priority: PRIORITY, ...tint })]);
  }
}

/** Ends the cards' own effect, which would hide the colour that is being chosen. */
function uncovered(lighting: Lighting): Lighting {
  lighting.endEffectsOf(CARDS);
  return lighting;
}

function parseHex(value: unknown): string {
  if (typeof value === "string" && /^#[\da-f]{6}$/i.test(value)) return value;
  throw refuse("the colour", 'text such as "#ff8000"', value);
}

function parseName(value: unknown): string {
  if (typeof value === "string") return value;
  throw refuse("a scene's name", "text", value);
}
