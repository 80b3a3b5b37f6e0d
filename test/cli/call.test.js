import assert from "node:assert/strict";
import { execFile } from "node:child_process";
import { promisify } from "node:util";
import { setUpBench } from "espruino-hm10/build";
import { Simulation } from "espruino-hm10/sim";
import { KEY } from "../device/support/rig.js";
import { serveAdapter } from "../gateway/support/command.js";
import { fileOf } from "../sensor/support/rig.js";
import { built } from "../support/built.js";
import { folderWith, hm10 } from "../support/command.js";

const THERMOSTAT = fileOf("examples/thermostat.ts");

describe("hm10 call (slow)", () => {
  let simulation, adapter, address;
  before(async () => {
    const app = await built({ entry: THERMOSTAT, board: "esp32", config: { statePin: true }, key: KEY });
    simulation = new Simulation({ realTime: true });
    const { board, module } = setUpBench(app.setup, { simulation });
    board.install(app);
    address = module.address;
    adapter = await serveAdapter(simulation);
    await simulation.waitFor(() => module.restarts && module.running);
  });
  after(() => [adapter, simulation].forEach((each) => each.close()));

  const call = (args, key = `\ufeff${KEY.toUpperCase()}\r\n`) =>
    hm10(["call", address, ...args, "--port", adapter.port], folderWith({ "hm10.key": key }));

  it("sets a control, and lists everything", async () => {
    const set = await call(["mode", "auto"]);
    assert.deepEqual([set.status, set.stdout], [0, '"auto"\n']);
    const lines = (await call([])).stdout.trim().split("\n");
    assert.equal(lines[0], "target = 20 (number from 5 to 30, in °C)");
    assert.equal(JSON.parse(lines.at(-1)).find(({ name }) => name === "mode").value, "auto");
  });

  it("names the cause of a failure, and never shows the key", async () => {
    for (const [args, key, message] of [
      [["target", "-5"], KEY, /target must be a number from 5 to 30/],
      [["target"], "f".repeat(32), /has another key; put the device's key in HM10_KEY/],
      [["target", "{warm}"], KEY, /\{warm\} is not JSON/],
      [["target"], KEY.slice(1), /hm10.key must be 32 hex digits and nothing else, but has 31/],
    ]) {
      const { status, stdout, stderr } = await call(args, key);
      assert.deepEqual([status, stdout, stderr.includes(key)], [1, "", false]);
      assert.match(stderr, message);
    }
  });

  it("has the same link for a script, as in set-target.js", async () => {
    const command = [fileOf("examples/set-target.js"), adapter.port, address];
    const { stdout } = await promisify(execFile)(process.execPath, command, { env: { HM10_KEY: KEY } });
    assert.equal(stdout, "21.5\n");
  });
});

describe("hm10 sim --call (slow)", () => {
  it("shows each result with no key at hand, and fails if a call does", async () => {
    const calls = ["target 21.5", "status", "mode hot"].flatMap((line) => ["--call", line]);
    const { status, stdout, stderr } = await hm10(["sim", THERMOSTAT, ...calls]);
    assert.match(stdout, /result +21\.5\n[^]*result +\{.*"target":21\.5[^]*call fails +mode must be one of off, auto/);
    assert.deepEqual([status, stderr], [1, "hm10: 1 of 3 calls failed\n"]);
  });

  it("is no way round the key for hm10 build", async () => {
    const { status, stderr } = await hm10(["build", THERMOSTAT, "--board", "pico"]);
    assert.equal(status, 1);
    assert.match(stderr, /the app imports key, but HM10_KEY is not set and there is no hm10.key; make one with/);
  });
});
