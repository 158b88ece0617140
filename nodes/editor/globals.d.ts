/** The part of Node-RED's editor that ledbus uses. The published types lack validators that give a reason. */

/** The name of this node's message catalogue, which the build fills in. */
declare const CATALOGUE: string;

declare module "*.css";

interface EditorNode {
  readonly id: string;
  readonly type: string;
  [property: string]: unknown;
}

interface ConfigNode extends EditorNode {
  users: EditorNode[];
}

interface NodeProperty {
  value: unknown;
  type?: string;
  label?: string;
  required?: boolean;
  /** Only a validator with two parameters may give a reason. */
  validate?: (this: EditorNode, value: unknown, options: object) => boolean | string;
}

interface NodeDefinition {
  category: string;
  defaults: Record<string, NodeProperty>;
  color?: string;
  icon: string;
  inputs?: number;
  outputs?: number;
  outputLabels?: (index: number) => string;
  paletteLabel: string;
  label(this: EditorNode): string;
  labelStyle?(this: EditorNode): string;
  onadd?(this: EditorNode): void;
  oneditprepare(this: EditorNode): void;
  oneditsave(this: EditorNode): boolean;
  oneditcancel(this: EditorNode): void;
  oneditdelete(this: EditorNode): void;
  onpaletteadd?(): void;
  onpaletteremove?(): void;
}

declare const RED: {
  _(key: string, options?: object): string;
  nodes: {
    registerType(type: string, definition: NodeDefinition): void;
    node(id: string): EditorNode | null | undefined;
    id(): string;
    dirty(now?: boolean): boolean;
    getType(type: string): NodeDefinition | undefined;
    eachConfig(visit: (node: ConfigNode) => void): void;
    workspace(id: unknown): { disabled?: boolean } | undefined;
    subflow(id: unknown): { env?: readonly { name: string; type: string }[] } | undefined;
    /** The parameters after the first differ between versions of Node-RED. */
    import: (nodes: unknown, ...rest: unknown[]) => unknown;
    createExportableNodeSet: (...parameters: unknown[]) => Record<string, unknown>[];
  };
  events: {
    on(event: string, listener: (node: EditorNode) => void): void;
    off(event: string, listener: (node: EditorNode) => void): void;
    emit(event: string, node: EditorNode): void;
  };
  history: { push(event: { t: "add"; nodes: string[]; dirty: boolean }): void };
  notify(html: string, type: "success"): void;
  settings: { get(key: string): unknown; set(key: string, value: unknown): void };
  user: { hasPermission(permission: string): boolean };
  view: { redraw(): void };
  workspaces: { active(): string };
  editor: { validateNode(node: EditorNode): boolean };
  utils: {
    validateTypedProperty(value: string, type: string): true | string;
    getNodeLabel(node: object, fallback: string): string;
  };
  sidebar: {
    config: { refresh(): void };
    addTab(tab: {
      id: string;
      name: string;
      label: string;
      iconClass: string;
      content: HTMLElement;
      enableOnEdit: boolean;
      action: string;
    }): void;
    removeTab(id: string): void;
    show(id: string): void;
  };
  actions: { add(name: string, handler: () => void): void; remove(name: string): void };
};

interface JQuery {
  typedInput(options: { types: readonly string[]; default: string; typeField: JQuery }): this;
  typedInput(property: "type" | "value"): string;
  typedInput(property: "type" | "value", value: string): this;
  editableList<Item>(options: {
    addButton: string;
    removable: boolean;
    sortable: boolean;
    scrollOnAdd: boolean;
    addItem(row: JQuery, index: number, item: Item): void;
    removeItem(): void;
    sortItems(): void;
  }): this;
  editableList(method: "items"): JQuery;
  editableList(method: "addItems", items: readonly object[]): this;
}
