import assert from "node:assert/strict";
import { readSettings } from "../../dist/tools/gateway/configuration.js";
import { presenceOf } from "../../dist/tools/gateway/presence.js";
import { range } from "../sensor/support/rig.js";
import { A, digitsOf, gatewayRig } from "./support/rig.js";

const NOW = 1_800_000_000;
const DAY = 86400;
const STATUS = "hm10/gateway-0/status";

/** A store that is told of visits, and what Home Assistant would make of the topics. */
async function home(saved = {}) {
  const { store } = await gatewayRig();
  let sequence = 0;
  return {
    visit(readings, { at = NOW, ...report } = {}) {
      const entries = readings.map(([time, values]) => ({ log: "5eed01", sequence: ++sequence, time, values }));
      store.keep(A, entries, at);
      store.endVisit(A, { erases: 1, complete: true, ...report }, at);
    },
    /** Each entity by its name, with the `state` that it shows. */
    entities(now = NOW) {
      if (!store.node(A)) return {};
      const { topics } = presenceOf(store.node(A), readSettings({ nodes: [A], ...saved }), STATUS, now);
      topics.set(STATUS, "online");
      const configs = [...topics].filter(([topic]) => topic.endsWith("/config"));
      const entities = configs.map(([topic, payload]) => {
        const [, component] = /^homeassistant\/(sensor|binary_sensor)\/[\w-]+\/[\w-]+\/config$/.exec(topic);
        const config = JSON.parse(payload);
        const [, key] = /^\{\{ value_json\['([\w-]+)'\] \}\}$/.exec(config.value_template);
        const state = JSON.parse(topics.get(config.state_topic));
        assert.ok(Object.hasOwn(state, key));
        const isAvailable = config.availability.every((each) => topics.get(each.topic) === "online");
        return [config.name, { ...config, component, state: isAvailable ? state[key] : "unavailable" }];
      });
      assert.equal(new Set(entities.map(([, entity]) => entity.unique_id)).size, entities.length);
      return Object.fromEntries(entities);
    },
  };
}

const styleOf = (entity) => [entity.component, entity.device_class, entity.unit_of_measurement, entity.state_class];

describe("Home Assistant's view of a node", () => {
  it("is one device, with a sensor for each value", async () => {
    const { visit, entities } = await home({ values: { soil: { name: "Bed", deviceClass: "moisture", unit: "%" } } });
    visit([[NOW, { temperature: 21.5, energy: 3, door: true, mode: "dry", soil: 40, count: 2, none: null }]], {
      name: "Greenhouse",
    });
    const all = entities();
    assert.deepEqual(all.Temperature, {
      component: "sensor",
      state: 21.5,
      name: "Temperature",
      unique_id: `hm10_${digitsOf(A)}_value_temperature`,
      state_topic: `hm10/${digitsOf(A)}/state`,
      value_template: "{{ value_json['temperature'] }}",
      device_class: "temperature",
      unit_of_measurement: "°C",
      state_class: "measurement",
      availability: [{ topic: STATUS }, { topic: `hm10/${digitsOf(A)}/availability` }],
      availability_mode: "all",
      device: {
        identifiers: [`hm10_${digitsOf(A)}`],
        connections: [["bluetooth", A.toUpperCase()]],
        name: "Greenhouse",
        model: "HM-10 sensor node",
      },
      origin: { name: "espruino-hm10" },
    });
    assert.deepEqual([all.Energy, all.Door, all.Mode, all.Bed, all.Count].map(styleOf), [
      ["sensor", "energy", "kWh", "total_increasing"],
      ["binary_sensor", "door", undefined, undefined],
      ["sensor", undefined, undefined, undefined],
      ["sensor", "moisture", "%", "measurement"],
      ["sensor", undefined, undefined, "measurement"],
    ]);
    assert.deepEqual([all.Door.state, all.Door.payload_on, all.Mode.state, all.None], [true, "True", "dry", undefined]);
    for (const { device } of Object.values(all)) assert.deepEqual(device, all.Temperature.device);
  });

  it("takes the configuration's name before the module's, and the address before the factory's", async () => {
    const nameWith = async (saved) => {
      const { visit, entities } = await home(saved);
      visit([], { name: "HMSoft" });
      return entities()["Last visit"].device.name;
    };
    assert.deepEqual([await nameWith({ names: { [digitsOf(A)]: "Shed" } }), await nameWith()], ["Shed", `Node ${A}`]);
  });

  it("has its health as diagnostics, as far as it reports any", async () => {
    const { visit, entities } = await home();
    const diagnostics = () =>
      Object.fromEntries(
        Object.values(entities()).flatMap((each) => (each.entity_category ? [[each.name, each.state]] : [])),
      );
    const always = { "Flash erases": 1, "Dropped readings": 0, "Last visit": "2027-01-15T08:00:00Z" };
    visit([[NOW, { restarts: 99 }]]);
    assert.deepEqual(diagnostics(), always);
    visit([], { health: { intervalSeconds: 60, restarts: 2 } });
    visit([]);
    assert.deepEqual(diagnostics(), { ...always, Interval: 60, Restarts: 2, "Last error": null });
  });

  it("never shows a backlog as the present", async () => {
    const { visit, entities } = await home();
    visit([[NOW - 3 * DAY, { temperature: 1, humidity: 50 }]], { complete: false });
    assert.deepEqual(entities(), {});
    visit([
      [NOW - 3000, { temperature: 2, battery: 90 }],
      [NOW - 30, { temperature: 3 }],
    ]);
    visit([[NOW - 20, { temperature: 4 }]], { complete: false });
    const { Temperature, Battery, Humidity } = entities();
    assert.deepEqual([Temperature.state, Battery.state, Humidity.state], [3, 90, null]);
    visit([[null, { temperature: 5 }]]);
    assert.equal(entities().Temperature.state, "unavailable");
  });

  it("is unavailable when no visit succeeds, and its values also when it stops logging", async () => {
    const { visit, entities } = await home({ overdueSeconds: 1000 });
    const statesAt = (now) => [entities(now).Temperature.state, entities(now)["Flash erases"].state];
    visit([[NOW, { temperature: 3 }]]);
    assert.deepEqual(statesAt(NOW + 1000), [3, 1]);
    assert.deepEqual(statesAt(NOW + 1001), ["unavailable", "unavailable"]);
    visit([], { at: NOW + 1100 });
    assert.deepEqual(statesAt(NOW + 1121), [3, 1], "with no interval known");
    visit([], { at: NOW + 1100, health: { intervalSeconds: 60 } });
    assert.deepEqual(statesAt(NOW + 1120), [3, 1]);
    assert.deepEqual(statesAt(NOW + 1121), ["unavailable", 1]);
  });

  it("keeps a number's unit when a word stands in for it", async () => {
    const { visit, entities } = await home();
    visit([
      [NOW - 60, { temperature: 3 }],
      [NOW, { temperature: "error" }],
    ]);
    assert.deepEqual([entities().Temperature.unit_of_measurement, entities().Temperature.state], ["°C", null]);
  });

  it("keeps a binary sensor when a word stands in for its boolean", async () => {
    const { visit, entities } = await home();
    visit([
      [NOW - 60, { door: true }],
      [NOW, { door: "error" }],
    ]);
    assert.deepEqual([entities().Door.component, entities().Door.state], ["binary_sensor", null]);
  });

  it("forgets a name, or a type, that a week of readings has lacked", async () => {
    const { visit, entities } = await home();
    const logUntil = (first, last) =>
      visit(
        range(first, last).map((day) => [NOW + day * DAY, { temperature: 2, mode: "dry" }]),
        { at: NOW + last * DAY },
      );
    visit([[NOW, { temprature: 1, mode: 1 }]]);
    // A month without power counts as a day.
    logUntil(30, 36);
    const { Temprature, Mode } = entities(NOW + 36 * DAY);
    assert.deepEqual([Temprature.state, Mode.state], [null, null]);
    logUntil(37, 38);
    assert.deepEqual([entities().Temprature, entities(NOW + 38 * DAY).Mode.state], [undefined, "dry"]);
  });

  it("has at most 64 values, of which the most recently logged stay", async () => {
    const { visit, entities } = await home();
    visit(range(1, 200).map((number) => [NOW - 200 + number, { temperature: 1, [`junk${number}`]: 1 }]));
    const names = Object.values(entities()).flatMap((entity) => (entity.entity_category ? [] : [entity.name]));
    assert.deepEqual(names, ["Temperature", ...range(138, 200).map((number) => `Junk${number}`)]);
  });

  for (const [name, style, expected, state = 1_800_000_000] of [
    ["battery", { unit: "V" }, [undefined, "V", "measurement"]],
    ["battery", { deviceClass: "voltage" }, ["voltage", undefined, "measurement"]],
    ["temperature", { unit: "°F" }, ["temperature", "°F", "measurement"]],
    ["pressure", { deviceClass: "pressure" }, ["pressure", "hPa", "measurement"]],
    ["energy", { stateClass: "measurement" }, [undefined, "kWh", "measurement"]],
    ["cost", { deviceClass: "monetary", unit: "EUR" }, ["monetary", "EUR", "total"]],
    ["wind", { deviceClass: "wind_direction" }, ["wind_direction", "°", "measurement_angle"]],
    ["fed", { deviceClass: "timestamp" }, ["timestamp", undefined, undefined], "2027-01-15T08:00:00Z"],
    ["fed", { deviceClass: "date" }, ["date", undefined, undefined], "2027-01-15"],
  ]) {
    it(`guesses nothing for ${name} that does not suit ${JSON.stringify(style)}`, async () => {
      const { visit, entities } = await home({ values: { [name]: { ...style, name: "It" } } });
      visit([[NOW, { [name]: 1_800_000_000 }]]);
      assert.deepEqual([styleOf(entities().It).slice(1), entities().It.state], [expected, state]);
    });
  }

  it("has no text of the node's in a topic or a template", async () => {
    const { visit, entities } = await home();
    const names = ["a/b", "a+b", "a#b", "a_b", "'] }}{{ 1 }}", '"', "=1+1", "é", "è", "__proto__", "items", " ", ""];
    visit([[NOW, Object.fromEntries(names.map((name) => [name, `{{ ${name} }}`]))]]);
    const values = Object.values(entities()).filter((entity) => !entity.entity_category);
    assert.deepEqual(
      values.map(({ state }) => state),
      names.map((name) => `{{ ${name} }}`),
    );
  });

  it("is no longer announced once it is not named", async () => {
    const { store } = await gatewayRig();
    store.endVisit(A, { erases: 1, complete: true }, NOW);
    assert.deepEqual(
      [...presenceOf(store.node(A), readSettings(), STATUS, NOW).topics.values()],
      ["offline", "offline"],
    );
  });
});
