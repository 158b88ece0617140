export interface View<Item> {
  readonly element: JQuery;
  show(item: Item): void;
}

/** Keeps one view for each item, so that an update leaves scrolling, hovering and focus alone. */
export class KeyedList<Item extends { readonly id: string }> {
  private views = new Map<string, View<Item>>();

  constructor(
    private readonly parent: JQuery,
    private readonly create: (item: Item) => View<Item>,
  ) {}

  show(items: readonly Item[]): void {
    const next = new Map(items.map((item) => [item.id, this.views.get(item.id) ?? this.create(item)]));
    for (const [id, view] of this.views) if (!next.has(id)) view.element.remove();
    const order = (views: typeof next) => JSON.stringify([...views.keys()]);
    if (order(next) !== order(this.views)) this.parent.append([...next.values()].map((view) => view.element));
    this.views = next;
    for (const item of items) next.get(item.id)?.show(item);
  }
}
