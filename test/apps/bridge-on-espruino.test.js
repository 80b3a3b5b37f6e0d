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
/**
 * On a busy computer, Espruino 2v29 loses a port's bytes if more than about 32 wait behind those of another port (its issue
 * 2718). So bytes go either one way at a time, or in pieces of this length.
 */
const PIECE = 24;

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

  it("is flashed, survives a restart, and carries 10 KB of random bytes each way (slow)", async function () {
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
    await simulation.waitFor(() => host.received.length >= BYTES);
    for (let sent = 0; sent < BYTES; sent += WINDOW) {
      host.write(up.slice(sent, sent + WINDOW));
      await simulation.waitFor(() => phone.received.length >= sent);
    }
    await simulation.waitFor(() => phone.received.length >= BYTES);
    assert.equal(phone.received, up);
    assert.equal(host.received, down);
    assert.deepEqual(await espruino.evaluate("bridgeStats()"), { sent: BYTES, received: BYTES, dropped: 0 });
  });

  it("makes a cable with a second one, through a power cut at each end (slow)", async function () {
    this.timeout(300_000);
    const simulation = new Simulation({ realTime: true });
    cleanUps.push(() => simulation.close());
    async function addEnd(...flags) {
      const module = simulation.addModule({ bufferBytes: 4096, settings: { COSU: "1" } });
      const [radio, host] = [await simulation.servePty(module), openHostPty()];
      cleanUps.push(host.close);
      const end = { module, host, espruino: startEspruino() };
      await flash(end.espruino, "--path", radio.path, "--app", `hostPath=${host.path}`, ...flags);
      return end;
    }
    const far = await addEnd();
    await simulation.waitFor(() => far.module.settings.NOTI === "1");
    const near = await addEnd("--app", `peer=${far.module.address}`);

    // What goes out as a link ends is lost, and with no state pin a link that begins during start-up gets the rest of a
    // command. So each end first sends a tilde, which no command holds, until the other hears it.
    async function assertCrossing(seed) {
      const ends = [near, far];
      const heard = (end) => end.host.received;
      for (const end of ends) end.host.received = "";
      const knocking = setInterval(() => ends.forEach((end) => end.host.write("~")), 500);
      await simulation
        .waitFor(() => ends.every((end) => heard(end).includes("~")), 90_000)
        .finally(() => clearInterval(knocking));
      const texts = ends.map((_, index) => `<${randomBytes(500, seed + index)}>`);
      const payloadOf = (end) => heard(end).replace(/^[^~]*~+/, "");
      for (let sent = 0; sent < texts[0].length; sent += PIECE) {
        const upTo = Math.min(sent + PIECE, texts[0].length);
        ends.forEach((end, index) => end.host.write(texts[1 - index].slice(sent, upTo)));
        await simulation.waitFor(() => ends.every((end) => payloadOf(end).length >= upTo));
      }
      assert.deepEqual(ends.map(payloadOf), texts);
    }

    await assertCrossing(1);
    for (const [index, end] of [far, near].entries()) {
      await end.espruino.kill();
      end.module.powerOff();
      await simulation.waitFor(() => !far.module.connected && !near.module.connected);
      end.module.powerOn();
      end.espruino = startEspruino({ folder: end.espruino.folder });
      cleanUps.push(end.espruino.kill);
      await assertCrossing(3 + 2 * index);
      assert.doesNotMatch(near.espruino.output + far.espruino.output, /Uncaught/);
    }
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
