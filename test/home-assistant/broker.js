// A broker in memory with a model of Home Assistant on it, and buildings on a virtual clock.
const { Building } = require("../../dist/lib/integrations/home-assistant/building");
const { Folder, LedbusError } = require("../../dist/lib");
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
  /** How long a message takes to reach the buildings. */
  delayMs = 0;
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
    await (this.delayMs && new Promise((resolve) => this.clock.at(this.clock.now() + this.delayMs, resolve)));
    const clients = [...this.#clients].filter(([, filters]) => filters.some((each) => matches(each, topic)));
    await Promise.all(clients.map(([building]) => building.receive({ topic, payload, retain: false })));
  }

  /** `lights` maps an id to a strip or an area, or to `{name, lamp}`. `disabled` lists ids. The result has the latest `status`. */
  async connect(lights, { directory, sender, disabled, ...settings } = {}) {
    const { clock } = this;
    const client = {
      isChanging: false,
      async list(all, disabledIds = []) {
        const listing = ([id, each]) => ({ id, name: each.name, kind: "area", lamp: each.lamp ?? each });
        const lamp = new LedbusError("INVALID_CONFIG", "it is disabled");
        const resting = disabledIds.map((id) => ({ ...listing([id, { name: id, lamp }]), isDisabled: true }));
        building.list([...Object.entries(all).map(listing), ...resting]);
        await clock.advance(2000);
      },
      close: (options) => (this.#clients.delete(building), building.close(options)),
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
    await client.list(lights, disabled);
    return client;
  }
}

module.exports = { Broker };
