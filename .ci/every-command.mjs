// Runs every command of the package that is installed in the current folder. See check-installs.mjs.
import assert from "node:assert/strict";
import { execFile } from "node:child_process";
import { once } from "node:events";
import { readFileSync } from "node:fs";
import { createServer as createSite } from "node:http";
import { createServer } from "node:net";
import { resolve } from "node:path";
import { promisify } from "node:util";
import { Simulation } from "espruino-hm10/sim";

const PROJECT = "every command";
const COMMAND = resolve("node_modules/espruino-hm10/bin/hm10.js");
const LIMIT_MS = 300_000;

const exercised = new Set();

/** Gives what a command printed. Throws if it fails or does not end. */
async function hm10(args, cwd = PROJECT) {
  console.log(`hm10 ${args.join(" ")}`);
  exercised.add(args[0]);
  return (await promisify(execFile)(process.execPath, [COMMAND, ...args], { cwd, timeout: LIMIT_MS })).stdout;
}

/** Serves a board's console on loopback. */
async function serve(board) {
  const cable = board.port(board.profile.console);
  const server = createServer((socket) => {
    const send = (text) => socket.write(text, "latin1");
    cable.on("data", send);
    socket.setNoDelay().on("data", (bytes) => cable.write(bytes));
    socket.on("close", () => cable.off("data", send)).on("error", () => {});
  });
  await once(server.listen(0, "127.0.0.1").unref(), "listening");
  return `tcp://127.0.0.1:${server.address().port}`;
}

await hm10(["init", PROJECT, "--board", "pico"], ".");
const site = createSite((_request, response) => response.end("exports.read = () => 21;"));
await once(site.listen(0, "127.0.0.1").unref(), "listening");
await hm10(["add", "Probe", "--from", `http://127.0.0.1:${site.address().port}`]);
assert.match(readFileSync(`${PROJECT}/modules/Probe.js`, "utf8"), /21/);
await hm10(["build", "app.ts"]);
const column = readFileSync(`${PROJECT}/build/app.js`, "latin1").indexOf("LED1") + 1;
assert.match(await hm10(["locate", "build/app.js", `1:${column}`]), /app\.ts:\d+/);
assert.match(await hm10(["sim", "app.ts", "--call", "led true"]), /result +true/);

await hm10(["page", "--out", "site"]);
assert.match(readFileSync(`${PROJECT}/site/index.html`, "utf8"), /manifest/);

await hm10(["gateway", "--sim", "1", "--once", "--db", "readings.db"]);
assert.match(await hm10(["export", "--db", "readings.db"]), /^node,log,sequence,time,temperature.*\n(.+\n){60}/);

const sim = new Simulation({ realTime: true });
try {
  const [flashed, examined] = [sim.addBoard({ profile: "pico" }), sim.addBoard({ profile: "pico" })];
  flashed.wire(sim.addModule());
  examined.wire(sim.addModule({ settings: { NAME: "Patient" } }));
  const [saved, report] = await Promise.all([
    hm10(["flash", "app.ts", "--updates", "--port", await serve(flashed)]),
    hm10(["doctor", "--json", "--port", await serve(examined)]),
  ]);
  assert.match(saved, /length and CRC match/);
  // The app that was saved names the module after its project.
  await sim.waitFor(() => flashed.module.settings.NAME === "every-comman");
  assert.equal(JSON.parse(report).settings.name, "Patient");
  const caller = sim.addBoard({ profile: "pico" });
  caller.wire(sim.addModule());
  assert.equal(await hm10(["call", flashed.module.address, "led", "true", "--port", await serve(caller)]), "true\n");
  assert.ok(flashed.pin("LED1").level);
  const updater = sim.addBoard({ profile: "pico" });
  updater.wire(sim.addModule());
  const updated = await hm10(["update", flashed.module.address, "app.ts", "--port", await serve(updater)]);
  assert.match(updated, /runs this program already/);
  if (process.platform !== "win32") {
    const { path } = await sim.servePty(sim.addModule({ settings: { NAME: "On a pty" } }));
    assert.equal(JSON.parse(await hm10(["doctor", "--json", "--port", path])).settings.name, "On a pty");
  }
} finally {
  sim.close();
}

const [, listing] = (await hm10(["help"])).split(/^Commands:\n|^Examples:\n/m);
const commands = listing.match(/(?<=^ {2})\S+/gm);
assert.deepEqual(commands.sort(), [...exercised].sort(), "every command must be run by .ci/every-command.mjs");
