// A broker in memory with a model of Home Assistant on it, and buildings on a virtual clock.
const { Building } = require("../../dist/lib/integrations/home-assistant/building");
const { Folder } = require("../../dist/lib");
const { Store } = require("../../dist/lib/store/store");
const { HomeAssistant } = require("./model");

const SETTINGS = { discoveryPrefix: "homeassistant", unit: "kelvin", fadeMs: 0, energyIntervalMs: 10_000 };

const matches = (filter, topic) => new RegExp(`^${filter.replaceAll("+", "[^/]+")}$`).test(topic);

class Broker {
  retained = new Map();
  /** Every message, with its time. */
  log = [];
  /** While false it drops everything, as `mqtt out` does. */
  isUp = true;
  home = new HomeAssistant((topic, payload) => this.publish({ topic, payload }));
  #clients = new Map();

  constructor(clock) {
    this.clock = clock;
  }

  /** Resolves when every building has dealt with it. */
  async publish({ topic, payload, retain = false }) {
    if (!this.isUp) return;
    this.log.push({ topic, payload, timeMs: this.clock.now() });
    if (retain && payload === "") this.retained.delete(topic);
    else if (retain) this.retained.set(topic, payload);
    this.home.receive(topic, payload);
    await null;
    const clients = [...this.#clients].filter(([, filters]) => filters.some((each) => matches(each, topic)));
    await Promise.all(clients.map(([building]) => building.receive({ topic, payload, retain: false })));
  }

  /** `lights` maps an id to a strip or an area, or to `{name, lamp}`. The result has the latest `status`. */
  async connect(lights, { directory, sender, ...settings } = {}) {
    const { clock } = this;
    const client = {
      isChanging: false,
      async list(all) {
        const listing = ([id, each]) => ({ id, name: each.name, kind: "area", lamp: each.lamp ?? each });
        building.list(Object.entries(all).map(listing));
        await clock.advance(2000);
      },
      close: () => (this.#clients.delete(building), building.close()),
    };
    const building = new Building(
      { ...SETTINGS, baseTopic: "ledbus/one", ...settings },
      {
        ...{ clock, sender, keep: "home" },
        store: new Store(clock, Folder.of(directory)?.take("home", "the test")),
        publish: (message) => void this.publish(message),
        subscribe: (filters) => {
          this.#clients.set(building, filters);
          for (const [topic, payload] of this.isUp ? this.retained : [])
            if (filters.some((each) => matches(each, topic)))
              void building.receive({ topic, payload, retain: true });
        },
        isChanging: () => client.isChanging,
        onStatus: (status) => (client.status = status),
      },
    );
    await client.list(lights);
    return client;
  }
}

module.exports = { Broker };
