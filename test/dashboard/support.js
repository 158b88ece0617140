// The widgets' nodes in Node-RED's test helper, with stand-ins for Dashboard's group and for browsers.
// test/browser/widgets.browser.js has the real ones.
const manifest = require("../../dashboard/package.json");
const { eventually } = require("../examples/support");
const { deployFlow } = require("../support/flow");
const { BUILDING, ON_TAB } = require("./flow");

const WIDGETS = Object.values(manifest["node-red"].nodes).map(
  (file) => require(`../../dashboard/${file}`).default,
);

/** Dashboard's hooks for each widget, by its id. */
const hooks = new Map();

function group(RED) {
  RED.nodes.registerType("ui-group", function (definition) {
    RED.nodes.createNode(this, definition);
    this.register = (node, _, given) => hooks.set(node.id, given);
  });
}

class Browser {
  connected = true;
  acknowledges = true;
  updates = [];
  notices = [];
  serial = 0;

  constructor(id) {
    this.id = id;
  }

  emit(event, value, acknowledge) {
    const sent = JSON.parse(JSON.stringify(value));
    if (event === `ledbus-notice:${this.id}`) return void this.notices.push(sent);
    this.updates.push(sent);
    this.acknowledge = acknowledge;
    if (this.acknowledges) acknowledge();
  }

  get view() {
    return this.updates.findLast(({ view }) => view)?.view;
  }

  /** Each picture that it was sent, as hex. */
  pictures(key = "light") {
    return this.updates.flatMap(({ pictures }) =>
      pictures ? Buffer.from(pictures[key], "base64").toString("hex") : [],
    );
  }

  raw(request) {
    return hooks.get(this.id).onChange({}, request, this);
  }

  /** Resolves when the action is done, with its notice if it got one. */
  async act(type, value, rest) {
    const before = this.notices.length;
    await this.raw({ type, value, serial: ++this.serial, ...rest });
    return this.notices[before];
  }

  /** Waits until a part of its state is as expected. */
  sees(read, expected) {
    return eventually(() => this.view?.state && read(this.view.state), expected);
  }
}

async function deployWidgets(nodes, { edit = (node) => node, ...options } = {}) {
  const flow = [
    ...BUILDING,
    { id: "group", type: "ui-group" },
    { id: "sink", ...ON_TAB, type: "helper" },
    { id: "catcher", ...ON_TAB, type: "catch", wires: [["sink"]] },
    ...nodes,
  ];
  const running = await deployFlow(flow.flatMap(edit), { modules: [group, ...WIDGETS], ...options });
  const picture = (id) => Buffer.from(running.strip(id).picture()).toString("hex");
  return {
    ...running,
    picture,
    shows: (id, expected) => eventually(() => picture(id), expected),
    async open(id, pictures = true) {
      const browser = new Browser(id);
      await browser.act("watch", pictures);
      return browser;
    },
  };
}

module.exports = { deployWidgets, WIDGETS };
