import assert from "node:assert/strict";
import { setImmediate as nextTick } from "node:timers/promises";
import { Simulation } from "espruino-hm10/sim";
import { Visit } from "../../dist/client/visit.js";
import { line } from "../sensor/support/parts.js";

/** A visit whose node is the test. `events` has what it sent and what it reported, in order. */
function begin(options) {
  const simulation = new Simulation();
  const events = [];
  const visit = new Visit({
    clock: { now: () => simulation.now, date: () => 1_800_000_000, after: (ms, run) => simulation.after(ms, run) },
    send: (bytes) => events.push(bytes.split(" ", 3).join(" ")),
    recall: () => 0,
    keep: (entries) => void events.push(`kept ${entries.map(({ sequence }) => sequence)}`),
    onFinished: () => events.push("finished"),
    onFailure: ({ cause }) => events.push(`failed: ${cause}`),
    ...options,
  });
  simulation.run(1);
  return { simulation, events, hear: (...lines) => visit.receive(lines.map(line).join("")) };
}

describe("a visit", () => {
  it("is finished once the node confirms the backlog, and passes over other traffic", () => {
    const { events, hear } = begin({ batch: 8 });
    hear("HEALTH {}", "LOG 1 5eed01 0 2 1", "1 ? {}", "OTHER 2 {}", "2 ? {}");
    assert.deepEqual(events.splice(0), ["GET - 0", "kept 1,2", "GET 5eed01 2"]);
    hear("LOG 1 5eed01 2 3 1", "3 ? {}", "LOG 1 5eed01 3 3 1");
    assert.deepEqual(events, ["finished", "kept 3", "GET 5eed01 3"]);
  });

  it("acknowledges nothing after a store has rejected", async () => {
    let calls = 0;
    const { simulation, events, hear } = begin({ keep: async () => assert.ok(calls++) });
    hear("HEALTH {}", "LOG 1 5eed01 0 2 1", "1 ? {}", "2 ? {}");
    await nextTick();
    simulation.run(60_000);
    assert.deepEqual([events, calls], [["GET - 0", "failed: store"], 1]);
  });

  it("gives up on a silent or a stalled node only if its patience is limited", () => {
    const failures = (options, ...lines) => {
      const { simulation, events, hear } = begin(options);
      hear(...lines);
      simulation.run(60_000);
      return events.filter((event) => event.startsWith("failed"));
    };
    assert.deepEqual(failures({ patienceMs: 40_000 }), ["failed: silence"]);
    assert.deepEqual(failures({ patienceMs: 90_000 }, "LOG 1 5eed01 0 2 1"), ["failed: stall"]);
    assert.deepEqual(failures({}, "LOG 1 5eed01 0 2 1"), []);
  });
});
