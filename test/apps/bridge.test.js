import assert from "node:assert/strict";
import { boards } from "../../dist/boards/index.js";
import { ESCAPE } from "../../dist/lib/apps/bridge/escape.js";
import { started } from "../support/command.js";

const EVERY_BYTE = String.fromCharCode(...Array(256).keys());
const SECOND_PORT = { host: "Serial3", hostTx: "D25", hostRx: "D26" };

async function linked(board, config) {
  const bench = await started("bridge", board, config);
  bench.phone.rate = 900;
  assert.ok(bench.phone.connect(bench.module));
  bench.simulation.run(2000);
  bench.host.received = "";
  return bench;
}

function assertCrossing({ simulation, board, phone, host }, bytes) {
  phone.received = host.received = "";
  host.write(bytes);
  phone.write(bytes);
  simulation.run(3000);
  assert.equal(phone.received, bytes);
  assert.equal(host.received, bytes);
  assert.deepEqual(board.errors, []);
}

describe("the bridge", () => {
  for (const { name, tx } of boards) {
    it(`passes all 256 byte values both ways on ${name}${["pico", "esp32"].includes(name) ? "" : " (slow)"}`, async () => {
      assertCrossing(await linked(name), EVERY_BYTE);
    });

    if (!tx) continue;
    it(`never has the console on the radio's port on ${name}`, async () => {
      const { simulation, board, host, built } = await linked(name);
      const steps = [
        () => board.unplugUsb(),
        () => board.plugUsb(),
        () => host.write(ESCAPE),
        () => board.unplugUsb(),
        () => board.restart(),
      ];
      for (const step of steps) {
        step();
        for (let second = 0; second < 3; second++) {
          simulation.run(1000);
          assert.notEqual(board.evaluate("E.getConsole()"), built.setup.port.name, String(step));
        }
      }
    });
  }

  it("uses a second port, and leaves the console where it is", async () => {
    const bench = await linked("esp32", { app: SECOND_PORT });
    assertCrossing(bench, EVERY_BYTE + ESCAPE);
    assert.equal(bench.board.evaluate("E.getConsole()"), "Serial1");
  });

  it("keeps what the host sends until a phone connects, and counts what does not fit", async () => {
    const { simulation, board, module, phone, host } = await started("bridge", "esp32", { txBuffer: 100 });
    host.write("x".repeat(130));
    simulation.run(1000);
    phone.connect(module);
    simulation.run(2000);
    assert.equal(phone.received, "x".repeat(100));
    assert.deepEqual(board.evaluate("bridgeStats()"), { sent: 100, received: 0, dropped: 30 });
  });

  it("counts what it cannot deliver while USB is unplugged", async () => {
    const { simulation, board, phone } = await linked("pico");
    board.unplugUsb();
    phone.write("lost");
    simulation.run(1000);
    assert.equal(board.evaluate("bridgeStats().dropped"), 4);
  });

  it("holds the host off until the buffer has emptied", async () => {
    const { simulation, board, module, phone, host } = await started("bridge", "esp32", {
      txBuffer: 100,
      app: { ...SECOND_PORT, flow: "xon", holdPin: "D27" },
    });
    host.write("x".repeat(70));
    simulation.run(1000);
    assert.deepEqual([host.received, board.pin("D27").level], ["\x13", true]);
    phone.connect(module);
    simulation.run(2000);
    assert.deepEqual([host.received, board.pin("D27").level], ["\x13\x11", false]);
  });

  it("finds a module that gets its power late", async () => {
    const bench = await started("bridge", "pico");
    bench.module.powerOff();
    bench.board.restart();
    bench.simulation.run(60_000);
    assert.equal(bench.board.output.match(/no module answers/g).length, 1);
    bench.module.powerOn();
    bench.simulation.run(40_000);
    bench.phone.connect(bench.module);
    bench.simulation.run(1000);
    assertCrossing(bench, "late");
  });

  describe("on the console's port", () => {
    it("leaves the console for a moment after a restart", async () => {
      const { simulation, board, host } = await started("bridge", "esp32");
      board.restart();
      simulation.run(1000);
      host.write("print(6 * 7)\n");
      simulation.run(5000);
      assert.equal(board.output, "42\n");
      assert.equal(board.evaluate("E.getConsole()"), null);
    });

    it("gives the console back for the escape sequence, however it is cut, and sends the phone none of it", async () => {
      const { simulation, board, phone, host } = await linked("pico");
      for (const byte of ESCAPE) {
        host.write(byte);
        simulation.run(20);
      }
      simulation.run(1000);
      assert.equal(board.evaluate("E.getConsole()"), "USB");
      assert.equal(phone.received, "");
      assert.match(host.received, /"dropped":0/);
    });

    it("passes on the same bytes when anything touches them, and any part of them", async () => {
      const bench = await linked("pico");
      for (const bytes of [`${ESCAPE}x`, `x${ESCAPE}`, "\x03", ESCAPE.slice(0, -1), ESCAPE + ESCAPE])
        assertCrossing(bench, bytes);
    });
  });
});
