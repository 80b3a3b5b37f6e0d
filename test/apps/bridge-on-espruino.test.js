import assert from "node:assert/strict";
import { setTimeout as pause } from "node:timers/promises";
import { execFileSync } from "node:child_process";
import { closeSync, writeSync } from "node:fs";
import { ReadStream } from "node:tty";
import { Simulation } from "espruino-hm10/sim";
import { openPair } from "../../dist/tools/sim/pty.js";
import { describeOnEspruino, startEspruino } from "../support/espruino.js";
import { hm10, randomBytes, serveEspruino } from "../support/command.js";

const BOOT_WINDOW_MS = 2000;
const BYTES = 10 * 1024;
const WINDOW = 512;

/** The computer's end of the bridge's second port. */
function openHostPty() {
  const { master, slave, pty: path } = openPair();
  execFileSync("stty", ["raw", "-echo"], { stdio: [slave, "ignore", "inherit"] });
  const input = new ReadStream(master).setEncoding("latin1").on("data", (text) => (host.received += text));
  const host = {
    path,
    received: "",
    write: (text) => writeSync(master, text, null, "latin1"),
    close() {
      input.destroy();
      closeSync(slave);
    },
  };
  return host;
}

describeOnEspruino("the bridge on Espruino's Linux build", () => {
  const cleanUps = [];
  afterEach(async () => {
    for (const cleanUp of cleanUps.splice(0).reverse()) await cleanUp();
  });

  async function flash(espruino, ...flags) {
    const server = await serveEspruino(espruino);
    cleanUps.push(server.close, espruino.kill);
    const { status, stdout, stderr } = await hm10([
      "flash",
      "bridge",
      "--board",
      "linux",
      "--port",
      server.port,
      ...flags,
    ]);
    assert.deepEqual([status, stderr], [0, ""]);
    assert.match(stdout, /Sending 100%\nSaved \d+ bytes/);
  }

  it("is flashed, survives a restart, and carries 10 KB of random bytes each way", async function () {
    this.timeout(180_000);
    const simulation = new Simulation({ realTime: true });
    cleanUps.push(() => simulation.close());
    // Room for what piles up while a busy computer keeps the interpreter waiting.
    const module = simulation.addModule({ bufferBytes: 4096 });
    const radio = await simulation.servePty(module);
    const host = openHostPty();
    cleanUps.push(host.close);

    const first = startEspruino();
    await flash(first, "--path", radio.path, "--app", `hostPath=${host.path}`);
    await first.kill();

    const espruino = startEspruino({ folder: first.folder });
    cleanUps.push(espruino.kill);
    // Start-up is over when the module has been set up and then left alone.
    let commandAt;
    module.on("command", () => (commandAt = simulation.now));
    await simulation.waitFor(() => module.settings.NOTI === "1" && simulation.now - commandAt > 3000);
    const phone = simulation.addPeer({ rate: 900 });
    await simulation.waitFor(() => phone.connect(module));

    const [down, up] = [randomBytes(BYTES, 1), randomBytes(BYTES, 2)];
    phone.write(down);
    for (let sent = 0; sent < BYTES; sent += WINDOW) {
      host.write(up.slice(sent, sent + WINDOW));
      await simulation.waitFor(() => phone.received.length >= sent);
    }
    await simulation.waitFor(() => phone.received.length >= BYTES && host.received.length >= BYTES);
    assert.equal(phone.received, up);
    assert.equal(host.received, down);
    assert.deepEqual(await espruino.evaluate("bridgeStats()"), { sent: BYTES, received: BYTES, dropped: 0 });
  });

  it("can be flashed again while it has the console's port (slow)", async () => {
    const espruino = startEspruino();
    await flash(espruino);
    await pause(BOOT_WINDOW_MS + 500);
    assert.doesNotMatch(espruino.output, /-> null/);
    await flash(espruino, "--set", "name=Second");
    assert.match(espruino.output, /the bridge has stopped/);
  });
});
