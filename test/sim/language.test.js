import assert from "node:assert/strict";
import { Simulation } from "espruino-hm10/sim";
import { describeOnEspruino, runScript } from "../support/espruino.js";
import { cases } from "./language-cases.js";

const COMMIT_OF_2V29 = "6106910";

/** A script that runs the bodies in turn, each when the last has had time to finish, and prints a line for each. */
function scriptFor(bodies) {
  return `var bodies = [${bodies.map((body) => `function (log) { ${body} }`).join(",\n")}];
    function next() {
      var logged = [], result, body = bodies.shift(), rounds = 0;
      if (!body) return;
      try { result = body(function (value) { logged.push(value); }); } catch (error) { result = error.type; }
      // Counted in ticks of the event loop, so that a slow computer changes nothing.
      (function wait() {
        if (rounds++ < (result === undefined ? 12 : 0)) return setTimeout(wait, 10);
        print(JSON.stringify(result === undefined ? logged : result));
        next();
      })();
    }
    next();`;
}

function onBoard(script, options) {
  const sim = new Simulation();
  const board = sim.addBoard({ profile: "linux", ...options });
  board.run(script);
  sim.run(10_000);
  return board;
}

describe("simulator: the board's JavaScript", () => {
  for (const [name, [body, expected]] of Object.entries(cases)) {
    it(name, () => assert.equal(onBoard(scriptFor([body])).output, `${expected}\n`));
  }

  it("fails code that looks for a notice with indexOf, unless it is set to an older release", () => {
    const naive = 'print("payload ending in O".indexOf("OK+LOST") < 0 ? "data" : "lost")';
    assert.equal(onBoard(naive).output, "lost\n");
    assert.equal(onBoard(naive, { cutOffMatch: false }).output, "data\n");
  });

  it("fails code that reads a padded reply with Number", () => {
    assert.equal(onBoard('print(Number("OK+Get:070".slice(7)))').output, "56\n");
  });

  const refused = [
    "function f(a = 1) {}",
    "function f(...a) {}",
    "f(...a)",
    "var { a } = b",
    "a = { [b]: 1 }",
    "a?.b",
    "a ??= 1",
    "a ** 2",
    "outer: for (;;) break outer",
    "async function f() {}",
    "function* f() {}",
    "switch (a) { default: case 1: }",
    "class A extends Error { constructor() { super(); } }",
    "function f() { return\n1 }",
    "function f(a) { return function () { a = 1; var a; }; }",
    ...["/ab?/", "/a{2}/", "/(?:a)/", "/(ab)+/", "/(a|b)c/", "/\\bx/", "/a/m"],
  ];
  for (const code of refused) {
    it(`refuses ${JSON.stringify(code)}, with its place`, () => {
      assert.throws(() => onBoard(`\n${code}`), /^SyntaxError: script:2:\d+: Espruino cannot run/);
    });
  }

  it("takes a regular expression that only looks unsafe, and checks one that is made at run time", () => {
    const board = onBoard('print(/^[?{]\\?(a)\\d+$/.test("??a12")); new RegExp("a" + "?")');
    assert.match(board.output, /^true\nUncaught Error: Espruino misreads/);
  });

  it("reports what is thrown or left rejected, at the script's own line and column", () => {
    const { errors } = onBoard(
      'var a = 2 * "3";\nsetTimeout(() => { a * a; throw new Error("x"); }, 1); Promise.reject("y");',
    );
    assert.deepEqual(
      errors.map((error) => error.message),
      ["Unhandled promise rejection: y", "x"],
    );
    assert.match(errors[1].stack, /script:2:33/);
  });

  it("runs the other listeners after one throws", () => {
    const board = onBoard('var o = {}; o.on("x", () => { throw 1; }); o.on("x", print); o.emit("x", "second")');
    assert.equal(board.output, "Uncaught Error: 1\nsecond\n");
  });
});

describeOnEspruino(
  "simulator: the same cases on Espruino itself",
  () => {
    let lines;
    before(async function () {
      const script = `print(process.env.GIT_COMMIT);${scriptFor(Object.values(cases).map(([body]) => body))}`;
      lines = (await runScript(script)).split("\n");
      // Other builds have other faults and built-ins, and those since this release still call themselves 2v29.
      if (!lines.shift().startsWith(COMMIT_OF_2V29)) this.skip();
    });
    for (const [index, [name, [, expected]]] of Object.entries(cases).entries()) {
      it(name, () => assert.equal(lines[index], expected));
    }
  },
  { pty: false },
);
