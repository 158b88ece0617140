// What Home Assistant makes of MQTT messages, by the schemas and handlers in homeassistant/components/mqtt:
// discovery.py, schemas.py, light/schema_json.py, scene.py, sensor.py and binary_sensor.py. It is harsher than they are,
// and fails on what they would drop or only log.
const assert = require("node:assert/strict");

const text = (value) => typeof value === "string" && value !== "";
const flag = (value) => typeof value === "boolean";
const count = (value) => Number.isInteger(value) && value >= 0;
const topic = (value) => text(value) && !/[+#]/.test(value);
const oneOf =
  (...values) =>
  (value) =>
    values.includes(value);
const listOf = (test) => (value) => Array.isArray(value) && value.length > 0 && value.every(test);
const shaped =
  (schema, ...required) =>
  (value) =>
    required.every((key) => key in value) &&
    Object.entries(value).every(([key, each]) => schema[key]?.(each));

const COMMON = {
  name: (value) => value === null || text(value),
  unique_id: text,
  availability: listOf(shaped({ topic }, "topic")),
  availability_mode: oneOf("all", "any", "latest"),
  device: shaped({ identifiers: listOf(text), name: text, model: text }, "identifiers"),
  origin: shaped({ name: text }, "name"),
  entity_category: oneOf("config", "diagnostic"),
  json_attributes_topic: topic,
};
const UNITS = { power: ["W", "kW"], energy: ["Wh", "kWh"] };
const STATE_CLASSES = { power: ["measurement"], energy: ["total", "total_increasing"] };
const SCHEMAS = {
  light: shaped(
    {
      ...COMMON,
      schema: oneOf("json"),
      command_topic: topic,
      state_topic: topic,
      supported_color_modes: listOf(oneOf("color_temp", "hs", "xy", "rgb", "rgbw", "rgbww")),
      effect_list: listOf(text),
      ...Object.fromEntries(
        ["brightness", "color_temp_kelvin", "effect", "flash", "transition"].map((key) => [key, flag]),
      ),
      ...Object.fromEntries(
        ["min_kelvin", "max_kelvin", "min_mireds", "max_mireds"].map((key) => [key, count]),
      ),
    },
    "schema",
    "command_topic",
  ),
  scene: shaped({ ...COMMON, command_topic: topic, payload_on: text }, "command_topic"),
  binary_sensor: shaped({ ...COMMON, state_topic: topic, device_class: oneOf("problem") }, "state_topic"),
  sensor: (config) =>
    shaped(
      {
        ...COMMON,
        state_topic: topic,
        device_class: oneOf("power", "energy"),
        state_class: oneOf(...STATE_CLASSES[config.device_class]),
        unit_of_measurement: oneOf(...UNITS[config.device_class]),
        suggested_display_precision: count,
      },
      "state_topic",
    )(config),
};
const DISCOVERY = /^homeassistant\/(\w+)\/(?:[a-zA-Z0-9_-]+\/)?[a-zA-Z0-9_-]+\/config$/;

const STATES = {
  light(payload, config) {
    const state = JSON.parse(payload);
    assert.ok(["ON", "OFF"].includes(state.state) && config.effect_list.includes(state.effect), payload);
    if (!("color_mode" in state)) return state;
    assert.ok(config.supported_color_modes.includes(state.color_mode), payload);
    const values =
      state.color_mode === "rgb" ? [..."rgb"].map((key) => state.color[key]) : [state.color_temp];
    assert.ok(values.every(count) && state.brightness >= 1 && state.brightness <= 255, payload);
    return state;
  },
  binary_sensor: (payload) => (assert.match(payload, /^(ON|OFF)$/), payload),
  sensor(payload) {
    if (payload === "None") return "unknown";
    assert.match(payload, /^\d+(\.\d+)?$/);
    return Number(payload);
  },
};

class HomeAssistant {
  /** By discovery topic. */
  #entities = new Map();
  #values = new Map();
  #errors = [];

  /** `publish(topic, payload)` reaches the broker. */
  constructor(publish) {
    this.publish = publish;
  }

  receive(from, payload) {
    try {
      if (from.endsWith("/config")) return this.#discover(from, payload);
      for (const { component, config } of this.#entities.values()) {
        if (config.json_attributes_topic === from) JSON.parse(payload);
        if (config.state_topic !== from) continue;
        const state = STATES[component](payload, config);
        if (config.state_class === "total_increasing")
          assert.ok(state >= Number(this.#values.get(from) ?? 0), `${from} fell to ${state}`);
      }
      this.#values.set(from, payload);
    } catch (error) {
      this.#errors.push(error);
    }
  }

  /** Each entity's name as Home Assistant shows it. */
  get names() {
    return this.#all()
      .map(({ name }) => name)
      .sort();
  }

  get ids() {
    return this.#all()
      .map(({ config }) => config.unique_id)
      .sort();
  }

  /** Undefined while there is no such entity, or it has no state. */
  state(name) {
    const { component, config } = this.#find(name) ?? {};
    if (config?.availability?.some((each) => this.#values.get(each.topic) !== "online")) return "unavailable";
    const payload = this.#values.get(config?.state_topic);
    return payload && STATES[component](payload, config);
  }

  attributes(name) {
    return JSON.parse(this.#values.get(this.config(name).json_attributes_topic));
  }

  config(name) {
    return this.#find(name).config;
  }

  turnOn(name, fields) {
    const { component, config } = this.#find(name);
    const payload = component === "scene" ? config.payload_on : JSON.stringify({ state: "ON", ...fields });
    return this.publish(config.command_topic, payload);
  }

  turnOff(name, fields) {
    return this.turnOn(name, { state: "OFF", ...fields });
  }

  /** Forgets all, and sends its birth message. */
  restart() {
    this.#entities.clear();
    this.#values.clear();
    return this.publish("homeassistant/status", "online");
  }

  #all() {
    assert.deepEqual(this.#errors, []);
    return [...this.#entities.values()];
  }

  #find(name) {
    return this.#all().find((entity) => entity.name === name);
  }

  #discover(from, payload) {
    const [, component] = DISCOVERY.exec(from);
    this.#entities.delete(from);
    if (payload === "") return;
    const config = JSON.parse(payload);
    assert.ok(SCHEMAS[component](config), `${from} breaks its schema: ${payload}`);
    assert.ok(!this.ids.includes(config.unique_id), `${config.unique_id} is not unique`);
    const name = [config.device.name, config.name].filter(Boolean).join(" ");
    this.#entities.set(from, { component, config, name });
  }
}

module.exports = { HomeAssistant };
