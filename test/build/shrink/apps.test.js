// Each app prints one result, which must be the same on the virtual board and on Espruino.
import assert from "node:assert/strict";
import { mkdtempSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { build, locate } from "espruino-hm10/build";
import { Simulation } from "espruino-hm10/sim";
import { describeOnEspruino, startEspruino } from "../../support/espruino.js";

const TABLE = /supervisionTimeout/;
const CODEC = /read-only/;
const OPTION_CHECKS = /a Serial port/;
const STATE_PIN = /input_pulldown/;
const COMMAND = /boot loader/;
/** A reply among the payload, a binary record, and a peer's address. */
const OTHER_MAKERS = /SEND-OK|DISA|\.peer/;

const OPEN = "const radio = connect(port, options);";

const APPS = {
  "only connects": {
    source: `${OPEN} report(radio.ready.then(() => radio.write("hello")));`,
    result: true,
    lacks: [TABLE, CODEC, OPTION_CHECKS, STATE_PIN, COMMAND, OTHER_MAKERS, /process\.env/],
  },
  "names a few settings, one of them wrongly": {
    source: `const radio = connect(Serial1, { path: "module", settings: { txPower: -6 } });
      const read = (name) => radio.get(name).catch((error) => error.message);
      report(radio.set("name", "Shed").then(() => Promise.all([read("name"), read("txPower"), read("colour")])));`,
    result: ["Shed", -6, "colour must be the name of a setting"],
    lacks: [TABLE, OPTION_CHECKS, /humidity/],
  },
  "configures with a value that it works out": {
    slow: true,
    source: `${OPEN} const settings = { name: "No " + Math.round(Math.random() / 4) }; settings.txPower = 6;
      report(radio.configure(settings).then((names) => names.sort()));`,
    result: ["name", "txPower"],
    lacks: [TABLE, COMMAND],
  },
  "works out a setting's name, and changes its options": {
    slow: true,
    source: `const given = { path: "module" }; given.txBuffer = 100 + Math.round(Math.random() / 4);
      const radio = connect(port, given); const names = JSON.parse('["role"]');
      report(radio.get(names[0]).then((role) => [role, radio.space]));`,
    result: ["peripheral", 100],
    has: [TABLE, OPTION_CHECKS],
    lacks: [STATE_PIN, COMMAND],
  },
  "adds to its settings out of sight": {
    slow: true,
    source: `const given = { path: "module", settings: {} }; Object.assign(given.settings, { name: "Barn" });
      report(connect(port, given).command("AT+NAME?"));`,
    result: "OK+NAME:Barn",
    has: [TABLE],
  },
  "gives a bad option": {
    source: `try { connect(Serial1, { txBuffer: 0 }); } catch (error) { report(Promise.resolve(error.message)); }`,
    result: "txBuffer must be a whole number from 1 to 65535",
  },
  "reads a pin, and listens for no report": {
    slow: true,
    source: `import { pio } from "espruino-hm10"; ${OPEN} report(pio(radio).read(2));`,
    result: false,
    lacks: [/ADC/, TABLE],
  },
  "is a plain central": {
    slow: true,
    source: `import { central } from "espruino-hm10"; ${OPEN}
      report(central(radio).scan().then(() => central(radio).connect("nobody", 0)));`,
    result: "address must be 12 hex digits",
    lacks: [OTHER_MAKERS],
  },
  "names a pipe, and wants its peer's address": {
    slow: true,
    source: `import { central } from "espruino-hm10"; ${OPEN}
      const link = () => central(radio).connect("001122334455", 0, { write: 1, notify: 1 });
      report(radio.set("notifyPeer", true).then(link));`,
    result: "HMSoft V540 lacks a way to use other UUIDs",
    has: [/SEND-OK/, /\.peer/],
    lacks: [/DISA/, /READDATA/, TABLE],
  },
  "pipes into the radio": {
    source: `${OPEN} const parts = ["ab", "cd"];
      report(radio.ready.then(() => new Promise((resolve) => {
        E.pipe({ read: () => parts.shift() }, radio, { complete: () => resolve(radio.space) });
      })));`,
    result: 508,
    has: [COMMAND],
  },
  "puts the radio on global": {
    slow: true,
    source: `${OPEN} global.shared = radio; report(global["SHARED".toLowerCase()].get("role"));`,
    result: "peripheral",
    has: [TABLE, COMMAND],
  },
};

const PRELUDE = `import { connect } from "espruino-hm10"; import { options, port } from "espruino-hm10/board";
  const report = (promise) => promise.catch((error) => error.message).then((it) => print("<<" + JSON.stringify(it)));
`;
const RESULT = /<<(.*)\r?\n/;

describe("shrink: an app", function () {
  this.timeout(180_000);
  let folder;
  before(() => (folder = mkdtempSync(join(tmpdir(), "shrink-"))));
  after(() => rmSync(folder, { recursive: true }));

  const builds = new Map();
  function built(source) {
    if (!builds.has(source)) {
      const entry = join(folder, `app${builds.size}.js`);
      writeFileSync(entry, PRELUDE + source);
      builds.set(source, build({ entry, board: "linux", config: { path: "module" } }));
    }
    return builds.get(source);
  }

  for (const [title, { source, result, has = [], lacks = [], slow }] of Object.entries(APPS)) {
    it(`that ${title} carries what it needs${slow ? " (slow)" : ""}`, async () => {
      const { script } = await built(source);
      for (const part of has) assert.ok(part.test(script), `${part} is missing`);
      for (const part of lacks) assert.ok(!part.test(script), `${part} is there`);
      const sim = new Simulation();
      const board = sim.addBoard({ profile: "linux" });
      board.wire(sim.addModule());
      board.run(script);
      assert.deepEqual(JSON.parse(sim.until(() => RESULT.exec(board.output))[1]), result);
      assert.deepEqual(board.errors, []);
    });
  }

  it("refuses Espruino 2v21, also without the checks of its options", async () => {
    const board = new Simulation().addBoard({ profile: "linux", version: "2v21" });
    const { script } = await built(APPS["only connects"].source);
    assert.throws(() => board.evaluate(script), /2v22 or later, not 2v21/);
  });

  it("has no note if its radio can be followed, and otherwise one with the line", async () => {
    assert.deepEqual((await built(APPS["only connects"].source)).notes, []);
    const { notes } = await built(APPS["pipes into the radio"].source);
    assert.match(notes.join("|"), /^[^|]*app\d+\.js:5:\d+: the build cannot follow the radio from here[^|]*$/);
  });

  it("that does not fit is told its largest parts, and the line that brought in the whole driver (slow)", async () => {
    const entry = join(folder, "large.js");
    writeFileSync(
      entry,
      `${PRELUDE} const state = { radio: connect(port, options) };\nprint(state, "${"x".repeat(5000)}");`,
    );
    await assert.rejects(build({ entry, board: "original" }), ({ message }) => {
      const [problem, , driver, own, ...rest] = message.split("\n");
      assert.match(driver, /^ +1\d{4} {2}the driver \(most in (\w+\/[\w-]+ \d+(, |\))){3}$/);
      assert.match(own, /^ +50\d\d {2}.*large\.js$/);
      assert.ok(Math.abs(parseInt(driver) + parseInt(own) - /is (\d+) bytes/.exec(problem)[1]) < 500, message);
      assert.match(rest.at(-1), /large\.js:3:\d+: the build cannot follow the radio/);
      return true;
    });
  });

  it("keeps a map that leads to the user's lines", async () => {
    const { script, map } = await built(APPS["only connects"].source);
    assert.match(locate(map, 1, script.indexOf('"hello"') + 1), /app\d\.js:3:/);
    assert.match(locate(map, 1, script.indexOf('"<<') + 1), /app\d\.js:2:/);
  });

  describeOnEspruino("on Espruino", () => {
    for (const [index, [title, { source, result }]] of Object.entries(APPS).entries()) {
      it(`that ${title} gives the same${index === 1 ? "" : " (slow)"}`, async () => {
        const home = mkdtempSync(join(folder, "board-"));
        writeFileSync(join(home, "saved"), (await built(source)).saved, "latin1");
        writeFileSync(join(home, "app.js"), 'eval(require("fs").readFileSync("saved"))');
        const sim = new Simulation({ realTime: true });
        symlinkSync((await sim.servePty(sim.addModule())).path, join(home, "module"));
        const espruino = startEspruino({ folder: home, args: ["app.js"] });
        try {
          assert.deepEqual(JSON.parse((await espruino.waitFor(RESULT))[1]), result);
        } finally {
          sim.close();
          await espruino.kill();
        }
      });
    }
  });
});
