import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { mkdirSync, readdirSync, readFileSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { gunzipSync } from "node:zlib";
import { pretokenise } from "../../dist/tools/build/saved.js";
import { folderWith, hm10, root } from "../support/command.js";

describe("the hm10 command", () => {
  it("has help with examples, for itself and each command", async () => {
    for (const command of [[], ["init"], ["add"], ["build"], ["sim"], ["flash"], ["doctor"], ["locate"]]) {
      assert.match((await hm10([...command, "--help"])).stdout, /\nExamples:\n {2}hm10 /);
    }
  });

  const mistakes = {
    "biuld bridge": /unknown command 'biuld'.*build/,
    "build bridge": /name the board with --board: esp32, /,
    "build bridge --board uno": /unknown board "uno"/,
    "build bridge --bord pico": /unknown option '--bord'/,
    "build brigde --board pico": /"brigde" is neither .*bridge, beacon/,
    "build absent.ts --board pico": /absent\.ts: there is no such file/,
    "build bridge --board pico --set name": /name=value/,
    "build bridge --board pico --config absent.json": /absent\.json: there is no such file/,
    "build sensor-node --board pico --no-state-pin": /needs statePin/,
    "flash HM10 --board pico --port ./absent": /cannot open \.\/absent: there is no such port/,
    "flash HM10 --board original": /does not fit the Original/,
    "sim bridge --seconds soon": /number of seconds/,
    "doctor --sim --module HM-99": /HM-99/,
    "init project": /name the board/,
  };
  for (const [line, message] of Object.entries(mistakes)) {
    it(`names the mistake in "${line}" in one line, and writes nothing${/HM10/.test(line) ? " (slow)" : ""}`, async () => {
      const folder = folderWith();
      const { status, stderr } = await hm10(line.split(" "), folder);
      assert.equal(status, 1);
      assert.match(stderr, /^hm10: .*\n$/);
      assert.match(stderr, message);
      assert.deepEqual(readdirSync(folder), []);
    });
  }

  it("builds from hm10.json with the flags laid over it, and prints the size", async () => {
    const folder = folderWith({ "hm10.json": '{ "board": "pico", "settings": { "name": "Saved", "txPower": -23 } }' });
    const { stdout } = await hm10(["build", "bridge", "--set", "name=Flag", "--out", "a b/c.js"], folder);
    const script = readFileSync(join(folder, "a b/c.js"), "utf8");
    const saved = pretokenise(script).saved.length;
    assert.match(stdout, new RegExp(`^bridge for pico: ${saved} of 32768 bytes.*\\n.* ${script.length} bytes as text`));
    assert.match(script, /name:"Flag",txPower:-23/);
  });

  it("does not write a script over its source (slow)", async () => {
    const folder = folderWith({ "app.js": "print(1 + 1);" });
    assert.match(
      (await hm10(["build", "app.js", "-b", "pico", "-o", "./app.js"], folder)).stderr,
      /part of the app's source/,
    );
    assert.equal(readFileSync(join(folder, "app.js"), "utf8"), "print(1 + 1);");
  });

  it("refuses an app that would leave the board with an empty script (slow)", async () => {
    const folder = folderWith({ "app.ts": "export function neverCalled() { print(1); }" });
    assert.match((await hm10(["build", "app.ts", "-b", "pico"], folder)).stderr, /app\.ts does nothing/);
  });

  it("locates a position of the script in the source", async () => {
    const folder = folderWith({ "app.ts": 'print("a" === String(1));\n\n  getTime();' });
    await hm10(["build", "app.ts", "-b", "pico"], folder);
    const script = readFileSync(join(folder, "build/app.js"), "utf8");
    const [column, savedColumn] = [script.indexOf("getTime") + 1, pretokenise(script).saved.indexOf("getTime")];
    const positions = [`1:${column}`, `0:${column}`, `.bootcde:2:${savedColumn}`];
    assert.equal((await hm10(["locate", "build/app.js", ...positions], folder)).stdout, "app.ts:3:3\n".repeat(3));
  });

  it("gives a ready node the key, says so, and locates a position only in the same build (slow)", async () => {
    const key = "0123456789abcdef".repeat(2);
    const folder = folderWith({ "hm10.key": key });
    const { stdout } = await hm10(["build", "sensor-node", "-b", "pico"], folder);
    const [, build] = /^sensor-node takes the key from hm10\.key, [^]*build (\w{6})\n/.exec(stdout);
    assert.ok(!stdout.includes(key) && readFileSync(join(folder, "build/sensor-node.js"), "utf8").includes(key));
    const locate = (position) => hm10(["locate", "build/sensor-node.js", position], folder);
    assert.match((await locate(`${build}:2:9000`)).stdout, /\.ts:\d+:\d+/);
    assert.match((await locate("000000:2:9000")).stderr, /is in build 000000, but .* is of another/);
  });

  it("simulates a phone that connects, and shows bytes crossing both ways", async () => {
    const { status, stdout } = await hm10(["sim", "bridge", "--send", "up é", "--host-send", "down\x1b"]);
    assert.equal(status, 0);
    assert.match(
      stdout,
      /board > module +"AT"\n[^]*phone +connects\n[^]*host receives +"up é\\n"\n[^]*phone receives +"down\\x1b\\n"/,
    );
  });

  it("fails a simulation in which the app throws, and says where (slow)", async () => {
    const folder = folderWith({ "app.ts": 'setTimeout(() => {\n  throw new Error("broken");\n}, 100);' });
    const { status, stdout } = await hm10(["sim", "app.ts"], folder);
    assert.equal(status, 1);
    assert.match(stdout, /board throws +broken \(app\.ts:2:\d+\)/);
  });

  describe("init", () => {
    it("makes a project whose test passes and whose types check (slow)", async () => {
      const project = join(folderWith(), "Gewächshaus 2");
      assert.equal((await hm10(["init", project, "--board", "pico"])).status, 0);
      mkdirSync(join(project, "node_modules"));
      symlinkSync(root, join(project, "node_modules/espruino-hm10"));
      const node = (...args) => execFileSync(process.execPath, args, { cwd: project, encoding: "utf8" });
      assert.match(node("--test", "app.test.js"), /pass 1\n/);
      assert.equal(node(join(root, "node_modules/typescript/bin/tsc")), "");
      const { name, devDependencies } = JSON.parse(readFileSync(join(project, "package.json")));
      assert.equal(name, "gewachshaus-2");
      // So that it installs on another computer.
      const [, archive] = /^file:(vendor\/[\w.-]+)$/.exec(devDependencies["espruino-hm10"]);
      const packed = gunzipSync(readFileSync(join(project, archive))).toString("latin1");
      for (const file of ["bin/hm10.js", "dist/lib/index.js", "types/index.d.ts"])
        assert.ok(packed.includes(`package/${file}\0`), file);
    });

    it("overwrites nothing", async () => {
      const folder = folderWith({ "README.md": "mine" });
      assert.match((await hm10(["init", ".", "--board", "pico"], folder)).stderr, /already has README\.md/);
      assert.deepEqual(readdirSync(folder), ["README.md"]);
    });
  });
});
