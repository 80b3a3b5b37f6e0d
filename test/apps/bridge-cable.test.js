import assert from "node:assert/strict";
import { setUpBench } from "espruino-hm10/build";
import { Simulation } from "espruino-hm10/sim";
import { newSimulation } from "../../dist/scripts/bench/chips.js";
import { TARGETS } from "../../dist/scripts/bench/targets.js";
import { built } from "../support/built.js";
import { checkHealth, describeOnChip, imageOf } from "../support/chip.js";
import { ALL_BYTES } from "../support/rig.js";

const PEER = "a4:d5:78:01:02:03";

async function addEnd(simulation, board, config, firmware) {
  const app = await built({ entry: "bridge", board, config });
  const bench = setUpBench(app.setup, { simulation, firmware });
  bench.board.install(app);
  return { ...bench, app };
}

/** Two bridges, of which the near one dials the far one. */
async function cable({ simulation = new Simulation(), board = "pico", config = {}, firmware } = {}) {
  const far = await addEnd(simulation, board, config, firmware);
  far.module.radio.address = PEER.replaceAll(":", "").toUpperCase();
  const near = await addEnd(simulation, board, { ...config, app: { ...config.app, peer: PEER } }, firmware);
  const dials = [];
  near.module.on("command", (text) => text.startsWith("AT+CON") && dials.push(simulation.now));

  function assertCrossing() {
    simulation.until(() => near.module.connected && far.module.connected, 120_000);
    simulation.run(8000);
    for (const { host } of [near, far]) {
      host.received = "";
      host.write(ALL_BYTES);
    }
    simulation.run(2000);
    assert.deepEqual([near.host.received, far.host.received], [ALL_BYTES, ALL_BYTES]);
  }
  /** @param lateMs How long after its module the board starts. It is negative if the board starts first. */
  function cutPower({ board, module }, lateMs = 0) {
    module.powerOff();
    board.powerOff();
    simulation.after(15_000, () => module.powerOn());
    simulation.after(15_000 + lateMs, () => board.powerOn());
    simulation.run(15_000 + Math.max(lateMs, 0));
  }
  /** Gives what the near host, to which nothing is sent, gets while the far end loses power and comes back. */
  function strayAfterCut(lateMs) {
    simulation.run(5000);
    near.host.received = "";
    cutPower(far, lateMs);
    simulation.until(() => near.module.connected && far.module.connected, 120_000);
    simulation.run(5000);
    return near.host.received;
  }
  return { simulation, near, far, dials, assertCrossing, cutPower, strayAfterCut };
}

describe("a bridge with a peer (slow)", () => {
  for (const config of [{}, { statePin: true }]) {
    it(`links again after a power cut at each end, and a restart of each board (${JSON.stringify(config)})`, async () => {
      const { near, far, simulation, assertCrossing, cutPower } = await cable({ config });
      assertCrossing();
      for (const end of [far, near]) {
        cutPower(end);
        assertCrossing();
        end.board.restart();
        simulation.run(5000);
        assertCrossing();
      }
      assert.deepEqual([near.board.errors, far.board.errors], [[], []]);
    });
  }

  it("sends no command to a peer that has been dialling through its power cut, if it has a state pin", async () => {
    const { assertCrossing, strayAfterCut } = await cable({ config: { statePin: true } });
    assertCrossing();
    for (let lateMs = -500; lateMs <= 1500; lateMs += 50) {
      assert.equal(strayAfterCut(lateMs), "", `the board starts ${lateMs} ms after its module`);
      assertCrossing();
    }
  });

  it("links again without a state pin, wherever in its start-up the peer's call arrives", async () => {
    const { far, assertCrossing, cutPower } = await cable();
    assertCrossing();
    for (let lateMs = -1500; lateMs <= 1500; lateMs += 50) {
      cutPower(far, lateMs);
      assertCrossing();
    }
  });

  it("notices by the state pin that its module alone has lost power", async () => {
    const { near, simulation, assertCrossing } = await cable({ config: { statePin: true } });
    assertCrossing();
    near.module.powerOff();
    simulation.run(100_000);
    near.module.powerOn();
    assertCrossing();
  });

  it("pauses longer after each failure or brief link, up to a limit, and briefly again after a steady link", async () => {
    const { near, far, simulation, dials, assertCrossing } = await cable();
    const pauses = () => dials.slice(1).map((at, index) => Math.floor((at - dials[index]) / 1000));
    assertCrossing();
    simulation.run(5000);
    const hangUp = () => simulation.after(50, () => far.module.link.close());
    far.module.on("connect", hangUp);
    dials.splice(0, Infinity, simulation.now);
    hangUp();
    simulation.until(() => dials.length === 5, 60_000);
    far.module.off("connect", hangUp);
    far.module.powerOff();
    simulation.until(() => dials.length === 8, 200_000);
    // An attempt that fails takes 10 s.
    assert.deepEqual(pauses(), [1, 2, 4, 8, 26, 40, 40]);
    near.host.write("kept");
    far.host.received = "";
    far.module.powerOn();
    simulation.until(() => far.host.received.endsWith("kept"), 60_000);
  });

  it("ends a link that a phone has made first", async () => {
    const { near, simulation, assertCrossing } = await cable();
    near.module.on(
      "command",
      (text) => text === "AT+IMME?" && simulation.after(0, () => near.phone.connect(near.module)),
    );
    simulation.until(() => near.phone.connected);
    simulation.until(() => !near.phone.connected);
    near.phone.connect = () => {};
    assertCrossing();
  });

  it("is the only kind that carries the central", async () => {
    const { near, far } = await cable();
    assert.deepEqual(
      [near.app.script.includes("CONNECT_FAILED"), far.app.script.includes("CONNECT_FAILED")],
      [true, false],
    );
  });

  it("refuses a bad address, and settings that would keep it from dialling", async () => {
    const refuses = (config, message) => assert.rejects(built({ entry: "bridge", board: "pico", config }), message);
    await refuses({ app: { peer: "a4:d5" } }, /app.peer must be an address/);
    await refuses({ app: { peer: PEER }, settings: { role: "peripheral" } }, /app.peer.*role/);
  });
});

describeOnChip("two bridges on the Pico's firmware (slow)", () => {
  it("link again after a power cut at each end, with room to spare", async () => {
    const config = { statePin: true, app: { host: "Serial1", hostTx: "B6", hostRx: "B7" } };
    const options = { simulation: newSimulation(), firmware: imageOf("pico"), config };
    const { near, assertCrossing, cutPower, strayAfterCut } = await cable(options);
    assertCrossing();
    for (const lateMs of [-500, -250, 0, 250]) {
      assert.equal(strayAfterCut(lateMs), "", `the board starts ${lateMs} ms after its module`);
      assertCrossing();
    }
    cutPower(near);
    assertCrossing();
    checkHealth(near.board);
    const { stackBytes, peakBlocks } = near.board.usage;
    assert.ok(stackBytes <= TARGETS.stack.reach, `${stackBytes} bytes of stack`);
    assert.ok(peakBlocks <= TARGETS.appBlocks.reach, `${peakBlocks} blocks`);
  });
});
