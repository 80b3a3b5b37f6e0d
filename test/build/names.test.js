// The ways in which an Espruino program depends on a name. Each either works in a built app or is refused with its line.
import assert from "node:assert/strict";
import { join } from "node:path";
import { build } from "espruino-hm10/build";
import { Simulation } from "espruino-hm10/sim";
import { findBoard } from "../../dist/boards/index.js";
import { checkSource } from "../../dist/tools/build/language/check-source.js";
import { createProgram } from "../../dist/tools/build/program.js";
import { folderWith } from "../support/command.js";

const OPEN = 'import { connect } from "espruino-hm10"; const radio = connect(Serial2, { tx: A2, rx: A3 });\n';
const appWith = (source, files) => join(folderWith({ "app.js": OPEN + source, ...files }), "app.js");
const LETTERS = [..."abcdefghijklmnopqrstuvwxyzFGHIJKLMNOPQRSTUVWXYZ_", "aa", "ab", "al"];

describe("a name that the build would hide", () => {
  const REFUSED = {
    'setTimeout("radio.sleep()", 10);': /renames `radio`, so code in a string cannot see it/,
    'function blink() {} setInterval("blink(" + getTime() + ")", 10);': /renames `blink`/,
    "var presses = 0; const code = `presses += ${1}`; setWatch(code, BTN);": /renames `presses`/,
    'function begin() {} E.on("init", "begin()");': /renames `begin`/,
    'var limit = 1; print(new Function("a", "return a < limit")(0));': /renames `limit`/,
    'global.eval("radio.sleep()");': /renames `radio`/,
    "var count = 0; print(global.count);": /renames `count`, so `global` does not have it/,
    'function go() {} const all = globalThis; all["go"]();': /renames `go`/,
    "var level = 0; global.level = 5; print(level);": /would not change the variable/,
    'function open() {} radio.on("data", (name) => global[name]());': /renames `open`, so `global\[…\]` cannot find it/,
    "this.shared = radio;": /`this` is undefined at an app's top level/,
    "var onInit = () => print(1);": /would not find onInit/,
  };
  for (const [source, message] of Object.entries(REFUSED)) {
    it(`is refused with its line in ${source} (slow)`, () =>
      assert.throws(
        () => checkSource(createProgram(appWith(source)), findBoard("pico")),
        (error) => /app\.js:2:\d+: /.test(error.message) && message.test(error.message),
      ));
  }
});

describe("an app that makes globals of its own", () => {
  const each = (line) => LETTERS.map(line).join("");
  const WORKS = {
    "as members of global": `${each((name) => `global.${name} = radio;`)}`,
    "by assigning to them": `${each((name) => `${name} = radio;`)}`,
    "through Object.assign": `Object.assign(global, { ${each((name) => `${name}: radio,`)} });`,
    "under names that it works out":
      "for (let code = 97; code < 123; code++) global[String.fromCharCode(code)] = radio;",
    "in a string of code": `global.radio = radio; setTimeout("${each((name) => `${name} = radio;`)}", 0);`,
    "in a module": 'require("./share.js").share(radio);',
    "and reads pins by name, with names like its variables' in strings": `var pin = "B" + Math.round(getTime());
      var shared = (global.shared = global[pin]); setTimeout("var pin = { radio: 1 }; shared.set(); LED1.set()", 0); global.r = radio;`,
  };
  const files = { "share.js": `exports.share = function (it) { ${each((name) => `global.${name} = it;`)} };` };
  for (const [way, source] of Object.entries(WORKS)) {
    it(`${way} leaves the driver whole (slow)`, async () => {
      const entry = appWith(`${source} setTimeout(() => global.r.get("name").then(print), 10);`, files);
      const sim = new Simulation();
      const board = sim.addBoard({ profile: "pico" });
      board.wire(sim.addModule());
      board.run((await build({ entry, board: "pico" })).script);
      sim.until(() => board.errors.length > 0 || board.output);
      assert.deepEqual([board.errors, board.output.trim()], [[], "HMSoft"]);
    });
  }
});
