import assert from "node:assert/strict";
import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { runInNewContext } from "node:vm";
import MagicString from "magic-string";
import { filesIn } from "../../../bin/parts.js";
import { parseProgram } from "../../../dist/tools/build/language/babel.js";
import { arrange } from "../../../dist/tools/build/shrink/arrange.js";
import * as lazy from "../../../dist/tools/build/shrink/lazy.js";
import { root } from "../../support/command.js";

function printedBy(code) {
  const printed = [];
  runInNewContext(code, { print: (...values) => printed.push(JSON.stringify(values)) });
  return printed;
}

/** Gives the names of the functions that are left, and asserts that the code prints the same. `mine` is the user's. */
function keptOf(before) {
  const text = new MagicString(before);
  lazy.createLazily(
    text,
    parseProgram(before),
    ({ name }) => (name === "mine" ? undefined : { file: "errors", name }),
    400,
  );
  const code = text.toString();
  assert.notDeepEqual(printedBy(before), []);
  assert.deepEqual(printedBy(code), printedBy(before), code);
  const deleted = code.match(/(?<=delete )\w+/g) ?? [];
  return Object.keys(parseProgram(code).scope.bindings).filter((name) => name !== "end" && !deleted.includes(name));
}

describe("lazy creation", () => {
  it("merges the library's functions, whether they are called or handed on", () => {
    const before = `var add=(a,b)=>a+b,say=c=>{print(c)},pair=()=>({of:add(1,2)}),mine=d=>d,end=0;
      say(add(pair().of,pair().of));[4,5].forEach(say);print([1].map(mine),mine(2));`;
    assert.deepEqual(keptOf(before), ["$group0", "mine"]);
  });

  it("creates a function that is handed on once in that place", () => {
    assert.deepEqual(keptOf("var twice=a=>2*a,either=()=>twice,end=0;print([1].map((end||either)()));"), []);
  });

  it("deletes a function that only runs at the start, and keeps one that runs later", () => {
    const before = "var inner=a=>a,late=b=>b,outer=c=>()=>late(c),end=outer((d=>inner(d))(1));print(end());";
    assert.deepEqual(keptOf(before), ["late"]);
  });

  it("leaves a function that the minifier has put in brackets", () => {
    const before = "var it=(a=>a),one=()=>2,two=()=>3,end=0;print(it(1),it(2),one(),one(),two(),two());";
    assert.deepEqual(keptOf(before), ["it", "$group0"]);
  });

  const NEED_IDENTITY = {
    "is compared": "print([it][0]===it)",
    "is searched for as the queue searches for a step": "end=(steps,step)=>steps.includes(step);print(end([it],it))",
    "is removed as a listener":
      "end={on(a){end.a=a},removeListener:b=>end.a===b};end.on(it);print(end.removeListener(it))",
    "has a member": "it.count=1;print(it.count)",
  };
  for (const [title, use] of Object.entries(NEED_IDENTITY)) {
    it(`keeps a function that ${title}`, () => {
      const before = `var it=()=>1,one=()=>2,two=()=>3,end=0;print(one(),one(),two(),two());${use};`;
      assert.deepEqual(keptOf(before), ["it", "$group0"]);
    });
  }

  it("lists only files and functions that exist", () => {
    const source = join(root, "src");
    for (const entry of [...lazy.SELDOM_CALLED, ...lazy.OFTEN_CALLED, ...lazy.SELDOM_IN_A_DEVICE])
      assert.ok(existsSync(join(source, entry.endsWith("/") ? entry : `${entry}.ts`)), entry);
    const code = filesIn([source])
      .map((file) => readFileSync(file, "utf8"))
      .join("");
    for (const name of lazy.SELDOM_CALLED_FUNCTIONS) assert.ok(new RegExp(`function ${name}\\b`).test(code), name);
  });
});

describe("a function that makes closures at the start", () => {
  it("is not moved into its caller, unlike one that makes them later", () => {
    const closures = "() => [() => 1, () => 2, () => 3]";
    const { code } = arrange().renderChunk(`let early = ${closures}; let late = ${closures};
      let start = () => [early(), () => late()]; start();`);
    assert.deepEqual(code.match(/(?<=NOINLINE__\*\/)\w+/g), ["early"]);
  });
});
