import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { layerSource, loadLayers, sourceRoot } from "../support/layer.js";

/** The members of an enum of state.ts, in the order of their numbers. */
function namesOf(name) {
  const [, body] = new RegExp(`enum ${name} {(.*?)\n}`, "s").exec(readFileSync(`${sourceRoot}/radio/state.ts`, "utf8"));
  return body.match(/(?<=^ {2})\w+/gm);
}
const [STATES, EVENTS] = [namesOf("State"), namesOf("Event")];

/** The table of the manual, as rows of cells. */
const [HEAD, , ...ROWS] = /^\| State .*?\n\n/ms
  .exec(readFileSync(new URL("../../docs/architecture.md", import.meta.url), "utf8"))[0]
  .trim()
  .split("\n")
  .map((line) => line.replace(/[` ]/g, "").split("|").slice(1, -1));

const WAY_TO = {
  Searching: [],
  Idle: ["Prepared"],
  Asleep: ["Prepared", "Slept"],
  LinkedByNotice: ["Prepared", "ConnectNotice"],
  LinkedByPin: ["Prepared", "PinSettledHigh"],
  Closed: ["Prepared", "Close"],
};

describe("the radio's state", () => {
  let dispatch;
  before(async () => ({ dispatch } = loadLayers([await layerSource("radio/state.ts")])));

  /** Gives the state after some events, and what the last one set off. */
  function after(events, known = {}) {
    let effects;
    const note = (effect) => () => (effects.push(effect), { catch() {} });
    const core = {
      status: { state: STATES.indexOf("Searching"), prepared: false, linksEnded: 0 },
      radio: { connected: false, asleep: false },
      listeners: Object.fromEntries(["connect", "disconnect", "sleep", "wake"].map((name) => [name, [note(name)]])),
      pump: { flow: note("flow"), halt: note("halt") },
      inTurn: note("start-up"),
      queue: { framer: {} },
      framer: {},
      dialect: {},
      options: {},
      wanted: {},
      known,
    };
    for (const event of events) {
      effects = [];
      dispatch(core, EVENTS.indexOf(event));
    }
    return [STATES[core.status.state], ...effects];
  }

  it("has a row for each state and a column for each event in the manual", () => {
    assert.deepEqual([ROWS.map(([state]) => state).sort(), HEAD.slice(1)], [[...STATES].sort(), EVENTS]);
  });

  for (const [state, ...cells] of ROWS) {
    it(`goes from ${state} where that table says`, () => {
      assert.deepEqual(
        EVENTS.map((event) => after([...WAY_TO[state], event])[0]),
        cells.map((cell) => cell || state),
      );
    });
  }

  for (const link of ["ConnectNotice", "PinSettledHigh"]) {
    it(`starts and ends a link by ${link} with its events, in order`, () => {
      assert.deepEqual(after(["Prepared", "Slept", link]).slice(1), ["flow", "wake", "connect"]);
      assert.deepEqual(after(["Prepared", link, link]).slice(1), []);
      assert.deepEqual(after(["Prepared", link, "LinkEnded"]), ["Idle", "halt", "disconnect"]);
      assert.deepEqual(after(["Prepared", link, "LinkEnded"], { PWRM: "0" }), [
        "Asleep",
        "halt",
        "disconnect",
        "sleep",
      ]);
    });

    it(`runs start-up after a link by ${link} that cut it short or outlasted the module`, () => {
      for (const events of [[link], ["Prepared", link, "Missing"]])
        assert.deepEqual(after([...events, "LinkEnded"]), ["Searching", "halt", "start-up", "disconnect"]);
    });
  }

  it("does not take a module that has gone missing for one that woke", () => {
    assert.deepEqual(after(["Prepared", "Slept", "Missing"]), ["Searching"]);
  });
});
