import assert from "node:assert/strict";
import { Simulation } from "espruino-hm10/sim";
import { bench, buildParts, crc32 } from "./support/parts.js";
import { addDevice, EPOCH, fileOf, HOUR, MINUTE, phoneFor, scriptOf } from "./support/rig.js";

const SCRIPTED = fileOf("test/sensor/fixtures/scripted-node.js");
const DAY = 86400;

/** Holds each entry to its true time, and to the one before it. */
function assertTrue(entries, truth, toleranceSeconds = 30) {
  assert.ok(entries.length > 0);
  for (const [index, { sequence, time }] of entries.entries()) {
    const error = time - truth[sequence];
    assert.ok(Math.abs(error) <= toleranceSeconds, `reading ${sequence} is off by ${error} s`);
    assert.ok(!index || time >= entries[index - 1].time, `reading ${sequence} runs backwards`);
  }
}

describe("the times of a node whose clock is wrong", () => {
  let parts;
  before(async () => (parts = await buildParts(["log", "pages", "sender", "lines", "reader", "clock"])));

  /** A log and its clock, with no board. */
  function nodeWith(clockError, startSeconds = 0) {
    const rig = bench(parts, "esp32");
    const node = { date: EPOCH, truth: [], entries: [], clockError };
    let log;

    node.restart = (seconds = 0) => {
      rig.clock.seconds = seconds;
      rig.restartClock((log = rig.openLog(rig.boardPages())));
    };
    node.pass = (seconds, interval = 1800) => {
      for (let left = seconds; left > 0; left -= interval) {
        node.date += Math.min(left, interval);
        rig.clock.seconds += Math.min(left, interval) * (1 + node.clockError);
        log.append(Math.floor(rig.stampNow()), "{}");
        node.truth[log.newest] = node.date;
      }
    };
    /** The link ends after so many lines from the node. */
    node.visit = ({ lines = 200, skew = 0 } = {}) => {
      const sender = rig.createSender(log);
      const reader = rig.createReader({
        crc32,
        now: () => node.date + skew,
        send: sender.hear,
        recall: () => node.entries.at(-1)?.sequence ?? 0,
        onEntry: (entry) => node.entries.push(entry) && reader.acknowledge(entry),
        onStatus() {},
      });
      reader.poll();
      for (let line = 0; line < lines; line++) reader.receive(sender.nextLine() ?? "");
      log.save();
    };
    node.isInDoubt = () => !!log.kept.doubts || !log.clockOffset;
    node.restart(startSeconds);
    return node;
  }

  for (const clockError of [-0.15, -0.1, 0.04, 0.15]) {
    describe(`by ${100 * clockError}%`, () => {
      it("are true between visits that are minutes or days apart", () => {
        const node = nodeWith(clockError);
        node.visit();
        for (const seconds of [50, DAY, 10, 300, 3 * DAY, 40, 40, DAY]) {
          node.pass(seconds, Math.ceil(seconds / 20));
          node.visit();
          assert.equal(node.isInDoubt(), false);
        }
        assertTrue(node.entries, node.truth, 10);
      });

      it("are true when visits break off, even the first", () => {
        const node = nodeWith(clockError);
        node.pass(DAY);
        node.visit({ lines: 1 });
        for (const seconds of [DAY, 10, 700, 7200, DAY]) {
          node.pass(seconds);
          node.visit({ lines: 12 });
        }
        node.visit();
        assert.equal(node.entries.length, node.truth.length - 1);
        assertTrue(node.entries, node.truth, 5);
      });

      it("are true on both sides of a power cut, once the rate is known", () => {
        const node = nodeWith(clockError);
        node.visit();
        node.pass(DAY);
        node.visit();
        node.pass(DAY);
        node.restart();
        node.pass(DAY);
        node.visit();
        assertTrue(node.entries, node.truth, 5);
      });

      it("are true on a board whose clock was set", () => {
        const node = nodeWith(clockError, EPOCH);
        node.pass(DAY);
        node.visit();
        assertTrue(node.entries, node.truth, 5);
      });
    });
  }

  it("follow a rate that changes from visit to visit", () => {
    const node = nodeWith(0);
    node.visit();
    for (node.clockError of [0.1, 0.08, -0.05, 0.12]) {
      node.pass(DAY);
      node.visit();
    }
    assertTrue(node.entries, node.truth, 5);
  });

  it("do not take two readers' difference for drift", () => {
    const node = nodeWith(0);
    node.pass(DAY);
    node.visit({ lines: 1 });
    node.pass(120);
    node.visit({ skew: 100 });
    assertTrue(node.entries, node.truth, 101);
  });

  for (const [profile, clockError] of [
    ["pico", -0.15],
    ["original", 0.15],
    ["esp32", 0.04],
  ]) {
    it(`are true in a backlog and in a long link, and the interval becomes true, on ${profile} (slow)`, async () => {
      const simulation = new Simulation();
      const script = await scriptOf(SCRIPTED, profile, { statePin: true, app: { intervalSeconds: 600 } });
      const { board, module } = addDevice(simulation, profile, script, {}, { clockError });
      const phone = await phoneFor(simulation);
      const truth = [];
      board.on("output", (text) => {
        if (text.startsWith("logged")) truth[JSON.parse(text.slice(7)).sequence] = EPOCH + simulation.now / 1000;
      });
      simulation.run(20_000);
      phone.connect(module);
      simulation.run(HOUR);
      phone.peer.disconnect();
      for (let visit = 0; visit < 2; visit++) {
        simulation.run(5 * HOUR + MINUTE);
        phone.visit(module);
      }
      assertTrue(phone.entries, truth, 10);
      const lateness = truth.slice(-20).map((time) => Math.abs(((time + 300) % 600) - 300));
      assert.ok(Math.max(...lateness) < 10, lateness.join());
      assert.deepEqual(board.errors, []);
    });
  }
});
