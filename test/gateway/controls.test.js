import assert from "node:assert/strict";
import { readdirSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";
import { describeWithBroker, eventually } from "./support/broker.js";
import { homeRig, KEY } from "./support/home.js";
import { B, digitsOf, numbered } from "./support/rig.js";

const APP = fileURLToPath(new URL("fixtures/every-control.js", import.meta.url));

describeWithBroker("a device's controls in Home Assistant (slow)", () => {
  let home, device, nodes;
  beforeEach(async () => {
    home = await homeRig();
    device = await home.addApp(APP);
    nodes = [device.node];
  });
  afterEach(() => home.close());
  const shown = () => device.statesOn("controls").at(-1);
  const actions = () => device.board.output.split("\n").filter(Boolean);
  const sayOf = (pattern) => eventually(() => home.said(pattern)[0]);

  it("are entities that its schemas accept, also without a log", async () => {
    await home.open({ nodes });
    await eventually(() => home.broker.retained.has(device.topicOf("health")));
    const id = `hm10_${digitsOf(device.node)}`;
    const configs = [...home.broker.retained].filter(([topic]) => topic.includes("/control_"));
    const own = configs.map(([topic, payload]) => {
      const { unique_id, availability, availability_mode, device: about, origin, ...rest } = JSON.parse(payload);
      const [, component, , object] = topic.split("/");
      assert.deepEqual(
        [unique_id, about.identifiers, availability[1].topic],
        [`${id}_${object}`, [id], device.topicOf("reachable")],
      );
      return [component, rest];
    });
    const reads = (name) => ({
      state_topic: device.topicOf("controls"),
      value_template: `{{ value_json['${name}'] }}`,
    });
    const sets = (name) => ({ command_topic: device.topicOf(`set/${name}`), qos: 1 });
    assert.deepEqual(own, [
      ["switch", { name: "Valve", ...reads("valve"), ...sets("valve"), state_on: "True", state_off: "False" }],
      [
        "number",
        {
          name: "Target",
          ...reads("target"),
          ...sets("target"),
          min: 5,
          max: 30,
          step: 0.5,
          unit_of_measurement: "°C",
        },
      ],
      ["select", { name: "Mode", ...reads("mode"), ...sets("mode"), options: ["off", "grün"] }],
      ["button", { name: "Unlock", ...sets("unlock") }],
      [
        "binary_sensor",
        { name: "Door", ...reads("door"), payload_on: "True", payload_off: "False", device_class: "door" },
      ],
      ["sensor", { name: "Battery", ...reads("battery"), unit_of_measurement: "V", state_class: "measurement" }],
    ]);
    assert.deepEqual(shown(), { valve: false, target: 20, mode: "off", door: false, battery: 2.9 });
    assert.equal(home.broker.retained.get(device.topicOf("reachable")), "online");
    assert.deepEqual(home.broker.on(/\/state$|_dropped/), []);
  });

  it("are set at once, even in another node's backlog, and show what the device answered", async () => {
    const other = home.addNode(B, []);
    await home.open({ nodes: [...nodes, B], pauseSeconds: 30 }, { speed: 10 });
    other.readings.push(...numbered(600));
    await eventually(() => other.acknowledged);
    await device.set("target", "21.5");
    await eventually(() => shown().target === 22);
    assert.ok(other.acknowledged < 600);
    for (const [name, payload] of [
      ["valve", "ON"],
      ["mode", "grün"],
      ["unlock", "PRESS"],
    ])
      await device.set(name, payload);
    await sayOf(/pressed unlock/);
    await eventually(() => other.acknowledged === 600);
    assert.deepEqual([shown().valve, shown().mode, home.stored(B)], [true, "grün", numbered(600)]);
    assert.deepEqual(
      [actions().length, actions()[0], actions().at(-1), home.said(/failed/)],
      [4, "target 22", "unlock", []],
    );
  });

  it("refuse and log a bad payload, a retained command and a value that the device refuses", async () => {
    await home.open({ nodes });
    await home.stop();
    await device.set("unlock", "PRESS", { retain: true });
    await home.open({ nodes });
    const bad = [
      ["valve", "maybe"],
      ["target", "31"],
      ["target", "0x10"],
      ["target", " "],
      ["mode", "Off"],
      ["unlock", "OFF"],
      ["door", "ON"],
      ["add", "[1,2]"],
      ["toString", "1\n"],
    ];
    for (const [name, payload] of [...bad, ["target", "13"]]) await device.set(name, payload);
    await sayOf(/could not set target to 13: unlucky/);
    assert.deepEqual(
      home.said(/refused/).map((line) => line.replace(/.*?: refused /, "")),
      [
        '"PRESS" for unlock: a retained command would run at every start; send it without retain',
        '"maybe" for valve: it takes ON or OFF',
        ...['"31"', '"0x10"', '" "'].map((text) => `${text} for target: it takes a number from 5 to 30`),
        '"Off" for mode: it takes one of off, grün',
        '"OFF" for unlock: it takes PRESS',
        '"ON" for door: it is a sensor, which cannot be set',
        '"[1,2]" for add: the device has listed no such control',
        '"1\\n" for toString: the device has listed no such control',
      ],
    );
    await home.stop();
    assert.deepEqual(
      [actions(), shown().target, home.store.devices.get(device.node).waiting],
      [["Error: unlucky"], 20, {}],
    );
  });

  it("keep the last value for a device that is away, through a restart, but a press only for a minute", async () => {
    await home.open({ nodes });
    device.module.powerOff();
    for (const [name, payload] of [
      ["target", "10"],
      ["unlock", "PRESS"],
      ["target", "12"],
    ])
      await device.set(name, payload);
    await sayOf(/a press of unlock has expired/);
    await home.stop();
    home.reload();
    await home.open({ nodes });
    assert.equal(shown().target, 20);
    device.module.powerOn();
    await eventually(() => shown().target === 12);
    assert.deepEqual(actions(), ["target 12"]);
  });

  it("need the key, which is in no line, message or file", async () => {
    await home.open({ nodes });
    for (const key of [null, "f".repeat(32)]) {
      await home.stop();
      await home.open({ nodes }, { key });
    }
    assert.match(
      home.said(/failed/).join("\n"),
      /has a key, and none was given; give its key in HM10_KEY.*\n.*has another key/,
    );
    const folder = dirname(home.file);
    const files = readdirSync(folder).map((name) => readFileSync(join(folder, name), "latin1"));
    assert.ok(![...files, ...home.lines, JSON.stringify(home.broker.messages)].some((text) => text.includes(KEY)));
  });

  it("are not taken from something without the key at the address of a device that had it", async () => {
    await home.open({ nodes });
    await home.stop();
    home.addNode(B, numbered(2));
    home.store.devices.update(B, { signed: home.store.devices.get(device.node).signed });
    await home.open({ nodes: [B] });
    assert.deepEqual([home.stored(B), home.said(/failed: the device has no key.*it had one before/).length], [[], 1]);
    await home.stop();
    await home.open({ nodes: [B] }, { key: null });
    assert.deepEqual(home.stored(B), numbered(2));
  });
});
