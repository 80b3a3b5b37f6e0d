import assert from "node:assert/strict";
import { line } from "../sensor/support/parts.js";
import { startGadget } from "./support/rig.js";

describe("a device's controls and commands", () => {
  let rig, device;
  beforeEach(async () => (device = await (rig = await startGadget()).connect()));
  afterEach(() => assert.deepEqual(rig.board.errors, []));

  it("describe themselves", async () => {
    assert.deepEqual((await device.list()).slice(0, 6), [
      { name: "valve", type: "switch" },
      { name: "level", type: "number", min: 0, max: 10, step: 0.5, unit: "°C", restore: true },
      { name: "mode", type: "select", options: ["off", "été"], restore: true },
      { name: "bell", type: "button" },
      { name: "door", type: "sensor" },
      { name: "echo", type: "command" },
    ]);
  });

  it("are set, read, pressed and called", async () => {
    const value = { text: ` é  "OK+LOST" *\n${" a ".repeat(30)}`, list: [1.5, null, true] };
    const answers = await Promise.all([
      device.set("valve", true),
      device.set("mode", "été"),
      device.get("level"),
      device.call("door"),
      device.call("bell"),
      device.call("echo", value),
    ]);
    assert.deepEqual(answers, [true, "été", 1, "shut", null, value]);
    assert.deepEqual(rig.runs(), ["valve", "mode", "bell", "echo"]);
  });

  it("refuse a wrong name, type or range, and run nothing", async () => {
    for (const [call, message] of [
      ...["nothing", "clone", "toString", "on", "constructor"].map((name) => [
        () => device.call(name, 1),
        new RegExp(`no control or command is named ${name}`),
      ]),
      [() => device.call("two words"), /cannot be a name/],
      [() => device.set("valve", 1), /valve must be one of false, true/],
      [() => device.set("level", "5"), /level must be a number from 0 to 10/],
      [() => device.set("level", 10.5), /from 0 to 10/],
      [() => device.set("level", NaN), /from 0 to 10/],
      [() => device.set("mode", "on"), /mode must be one of off, été/],
      [() => device.set("door", "open"), /read-only/],
      [() => device.set("bell", true), /without a value/],
      [() => device.set("bell", undefined), /cannot be sent as JSON/],
      [() => device.get("bell"), /bell has no value/],
      [() => device.call("echo", "x".repeat(199)), /201 bytes of JSON, and the most is 200/],
      [() => device.call("echo", Array(16).fill([])), /more than 16 opening brackets/],
      [() => device.request("CALL", "echo", "[".repeat(99)), /16 brackets/],
      [() => device.request("CALL", "echo", "{"), /must be JSON/],
    ])
      await assert.rejects(call(), { code: "BAD_ARGUMENT", message });
    assert.deepEqual(rig.runs(), []);
  });

  it("give the caller the failure of a handler, and go on", async () => {
    await assert.rejects(device.call("throws", "the bolt is stuck"), { code: "FAILED", message: "the bolt is stuck" });
    await assert.rejects(device.call("throws", "é".repeat(90)), { code: "FAILED", message: /^é+$/ });
    await assert.rejects(device.call("rejects"), { code: "FAILED", message: "rejects failed" });
    await assert.rejects(device.call("long"), { code: "FULL", message: /it ran, but its result is over 200 bytes/ });
    await assert.rejects(device.call("circle"), { code: "BAD_REPLY" });
    await assert.rejects(device.call("hangs"), { code: "TIMEOUT", message: "hangs took too long" });
    assert.equal((await device.call("echo", "x".repeat(198))).length, 198);
    assert.equal((await device.health()).lastError, "hangs took too long");
  });

  it("run once each, however many packets are lost", async () => {
    rig.module.faults.loss = 0.15;
    for (let call = 0; call < 40; call++) assert.equal(await device.call("echo", call), call);
    await device.call("slow", 8000);
    assert.deepEqual(rig.runs(), [...Array(40).fill("echo"), "slow"]);
  });

  it("leave the outcome unknown if the link ends first, and say that later calls were not sent", async () => {
    rig.simulation.after(1000, () => rig.phone.disconnect());
    const [first, second] = await Promise.allSettled([device.call("slow", 3000), device.press("bell")]);
    assert.deepEqual([first.reason.code, second.reason.code], ["UNKNOWN_OUTCOME", "NOT_CONNECTED"]);
    assert.match(first.reason.message, /cannot know/);
    await (await rig.connect()).press("bell");
    assert.deepEqual(rig.runs(), ["slow", "bell"]);
  });

  it("keep the link of a client that is idle", async () => {
    rig.simulation.run(5 * 60_000);
    assert.equal(await device.get("valve"), false);
  });

  it("tell of changes in order, also through lost packets, and of a contact that chatters the first and the last", async () => {
    const changes = [];
    device.on("change", (name, value) => changes.push(`${name} ${value}`));
    rig.simulation.run(500);
    rig.module.faults.loss = 1;
    for (const [name, value] of [
      ["door", "open"],
      ["valve", true],
      ["door", "ajar"],
      ["door", "shut"],
    ])
      rig.board.run(`change("${name}", ${JSON.stringify(value)})`);
    rig.simulation.run(1000);
    rig.module.faults.loss = 0.1;
    rig.simulation.run(40_000);
    assert.deepEqual(changes, ["door open", "valve true", "door shut"]);
  });
});

describe("a device that is open", () => {
  it("does not run a call again that it ran before a restart", async () => {
    const rig = await startGadget({ open: true });
    const device = await rig.connect();
    rig.simulation.after(1000, () => rig.board.restart());
    await assert.rejects(device.call("slow", 3000), { code: "UNKNOWN_OUTCOME" });
    assert.deepEqual(rig.runs(), ["slow"]);
  });

  it("runs one handler at a time, however many sessions a peer begins", async () => {
    const { simulation, board, module, phone, runs } = await startGadget({ open: true });
    phone.connect(module);
    for (let nonce = 0; nonce < 100; nonce++) phone.write(line(`HELLO ${nonce}`) + line("CALL 1 slow 9000"));
    simulation.until(() => !phone.pending);
    assert.deepEqual(runs(), ["slow"]);
    assert.ok(board.timers < 10);
  });
});

describe("startDevice refuses", () => {
  for (const [title, options, message] of [
    ["controls that anyone could use by mistake", {}, /open must be true, if there is no key, passkey or readers/],
    ["an empty list of readers as a guard", { readers: [] }, /open must be true/],
    ["a misspelt option", { open: true, keys: "0" }, /option keys must be one of/],
    ["a short key, without showing it", { key: "c0ffee" }, /^key must be 32 hex digits$/],
    ["a key that is null", { key: null, open: true }, /key must be/],
    ["a name with a space", { open: true, controls: { "a b": {} } }, /the name a b must be/],
    ["a name that a command has", { open: true, controls: { echo: {} } }, /not both/],
    ["an unknown type", { open: true, controls: { lamp: { type: "light" } } }, /lamp.type must be one of/],
    ["a control without its function", { open: true, controls: { lamp: { type: "switch" } } }, /lamp.get must be/],
  ]) {
    it(title, async () => {
      const { board } = await startGadget(options);
      assert.match(board.errors[0].message, message);
    });
  }
});
