// Random `async` functions, which must take the same way through their loops and `try` statements as in Node.
import assert from "node:assert/strict";
import { join } from "node:path";
import { runInNewContext } from "node:vm";
import { Simulation } from "espruino-hm10/sim";
import { built } from "../support/built.js";
import { folderWith, randomBytes } from "../support/command.js";
import { describeOnEspruino, runScript } from "../support/espruino.js";

const SEED = Number(process.env.FUZZ_SEED ?? 1);
const FUNCTIONS = 60;

function randomProgram() {
  const bytes = Buffer.from(randomBytes(50_000, SEED), "latin1").values();
  const pick = (choices) => choices[bytes.next().value % choices.length]();
  let marks = 0;

  function statement(depth, isInLoop) {
    const mark = ++marks;
    const block = (loop = isInLoop) => `{ ${statement(depth - 1, loop)} ${statement(depth - 1, loop)} }`;
    const exits = [`return ${mark};`, `throw ${mark};`, `await Promise.reject(${mark});`];
    if (isInLoop) exits.push("break;", "continue;");
    const simple = [
      () => `log(${mark});`,
      () => `log(await ${mark});`,
      ...exits.map((exit) => () => `if (++turns % ${2 + (mark % 2)}) ${exit}`),
    ];
    const nested = [
      () => `try ${block()} catch (error) { log("c" + error); ${statement(depth - 1, isInLoop)} }`,
      () => `try ${block()} finally ${block()}`,
      () => `try ${block()} catch (error) ${block()} finally { log("f"); ${statement(depth - 1, isInLoop)} }`,
      () => `for (let i = 0; i < 3; i++) ${block(true)}`,
      () => `for (let i = 0; i < 2; i++) { [0].forEach(() => log("i" + i)); ${statement(depth - 1, true)} }`,
      () =>
        `for (;;) try { if (++turns % 4 === 0 || turns > 40) break; ${statement(depth - 1, true)} } finally { log("e"); }`,
    ];
    return pick(depth === 3 ? nested : depth ? [...simple.slice(0, 3), ...nested] : simple);
  }

  const functions = Array.from({ length: FUNCTIONS }, () => `async () => { ${statement(3, false)} log("end"); }`);
  return `let turns = 0, line = "";
    function log(value) { line += value + " "; }
    async function main() {
      for (const run of [${functions.join(",\n")}]) {
        turns = 0;
        line = "";
        const result = run();
        log("started");
        const end = await result.then((value) => "gave " + value, (error) => "threw " + error);
        print(line + end);
      }
    }
    main();`;
}

async function prepare() {
  const source = randomProgram();
  let expected = "";
  await runInNewContext(source, { print: (line) => (expected += `${line}\n`) });
  assert.equal(expected.split("\n").length, FUNCTIONS + 1);
  return { expected, app: await built({ entry: join(folderWith({ "app.js": source }), "app.js"), board: "linux" }) };
}

describe("random async functions (slow)", () => {
  let app, expected;
  before(async () => ({ app, expected } = await prepare()));

  it("print on the virtual board what they print in Node", () => {
    const simulation = new Simulation();
    const board = simulation.addBoard({ profile: "linux" });
    board.install(app);
    simulation.run(1000);
    assert.deepEqual(board.errors, []);
    assert.equal(board.output, expected);
  });

  describeOnEspruino(
    "on Espruino",
    () => it("print the same", async () => assert.equal(await runScript(app.script), expected)),
    { pty: false },
  );
});
