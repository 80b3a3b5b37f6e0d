import assert from "node:assert/strict";
import fc from "fast-check";
import { CHARACTERISTICS, SCALE, SERVICES } from "../support/devices.js";
import { holds, textOf } from "../support/fuzz.js";
import { linkedRig } from "../support/gatt-rig.js";

/** Parts of the module's replies. Only a whole reply of the call that runs cannot be told from payload. */
const PIECES = [
  ...["\r\n", "\r\n", "\r", "\n", "i4\r\n", ":", "|", "\0", "-ER", "OK", "OK+", "OK+DATA", "OK+LOS", "000B", ":FFF3"],
  ...["RD|WR|--|NO|--", "0001:0003:\r\n", `${"*".repeat(20)}\r\n`, `${"=".repeat(20)}\r\n`, "x".repeat(70)],
];

const CALLS = {
  services: [(test) => test.gatt.services(), SERVICES],
  characteristics: [(test) => test.gatt.characteristics(), CHARACTERISTICS],
  write: [(test) => test.gatt.write(11, "x")],
  subscribe: [(test) => test.gatt.subscribe(6)],
  unsubscribe: [(test) => test.gatt.unsubscribe(11)],
  read: [(test) => test.gatt.read(3)],
};

const arrivals = fc.array(fc.record({ afterMs: fc.integer({ min: 0, max: 600 }), text: textOf(PIECES, 5) }), {
  maxLength: 8,
});

/** Has the device talk at the given times from now on, and gives what it has said so far. */
function talk({ sim, module }, plan) {
  let said = "";
  for (const { afterMs, text } of plan) {
    sim.after(afterMs, () => {
      // A full stop keeps two texts from joining into a reply or the notice of a lost link.
      said += `${text}.`;
      module.emit(`${text}.`);
    });
  }
  return () => said;
}

describe("whatever arrives during a GATT call", () => {
  const variants = fc.record({ asterisks: fc.constantFrom(56, 58), busyAfterLinkMs: fc.constantFrom(0, 400) });
  const rigs = fc.record({
    variants,
    profile: fc.constantFrom("pico", "esp32"),
    statePin: fc.boolean(),
    seed: fc.nat(),
  });
  const isWholeReply = ({ text }) => /OK\+DATA-ER\r\n|OK\+LOST|:RD\|WR\|--\|NO\|--:FFF3/.test(text);
  const plans = arrivals.filter((plan) => !plan.some(isWholeReply));

  function check(options, calls) {
    const test = linkedRig({ ...options, faults: { cut: "random" } });
    for (const [name, plan] of calls) {
      const [call, expected] = CALLS[name];
      test.forget();
      const said = talk(test, plan);
      let result;
      try {
        result = test.settle(call(test));
      } catch (error) {
        // A read that never falls quiet gives up, and counts what it took.
        if (name !== "read" || error.code !== "BAD_REPLY") throw error;
        return assert.ok(test.stats.dropped > 512);
      }
      test.sim.run(1500);
      assert.deepEqual([test.board.errors, test.events, test.scale.received], [[], [], ""]);
      // A value has no frame, so a read can only promise that no byte is lost.
      if (name === "read") assert.deepEqual([...(result + test.data)].sort(), [...`${said()}Z`].sort());
      else assert.deepEqual([result, test.data], [expected, said()]);
    }
  }

  it("nothing throws, the result is right and the payload stays whole", () => {
    const calls = fc.array(fc.tuple(fc.constantFrom(...Object.keys(CALLS)), plans), { minLength: 4 });
    holds(fc.property(rigs, calls, check), 12);
  });

  it("a pipe opens, and the payload stays whole", () => {
    const opens = (options, plan) => {
      const test = linkedRig(options);
      test.settle(test.radio.disconnect());
      let said;
      test.module.once("connect", () => test.sim.after(20, () => (said = talk(test, plan))));
      test.settle(test.central.connect(SCALE, 0, { write: 0xfff2, notify: 0xfff3 }));
      test.sim.run(1500);
      assert.deepEqual([test.board.errors, test.data], [[], said()]);
    };
    holds(fc.property(rigs, plans, opens), 6);
  });
});
