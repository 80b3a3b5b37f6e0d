import assert from "node:assert/strict";
import { join } from "node:path";
import { runInNewContext } from "node:vm";
import MagicString from "magic-string";
import { explainErrorTexts } from "espruino-hm10/build";
import { Simulation } from "espruino-hm10/sim";
import { parseProgram } from "../../../dist/tools/build/language/babel.js";
import { numberErrorTexts } from "../../../dist/tools/build/shrink/error-texts.js";
import { rename } from "../../../dist/tools/build/shrink/rename.js";
import { shareRepeats } from "../../../dist/tools/build/shrink/share.js";
import { built } from "../../support/built.js";
import { folderWith, hm10 } from "../../support/command.js";

/** In these scripts the first line is the library's, and the others are the user's. */
const isLibrary = (node) => node.loc.start.line === 1;

function changed(step, code, more = isLibrary) {
  const text = new MagicString(code);
  const result = step(text, parseProgram(code), more);
  return { code: text.toString(), result };
}

function printedBy(code) {
  const printed = [];
  runInNewContext(code, { print: (...values) => printed.push(JSON.stringify(values)) });
  return printed;
}

describe("renaming variables", () => {
  it("gives the shortest names to the most used, and none that is taken", () => {
    const { code } = changed(rename, "var rare=1,often=2;print(often,often,rare,b)", ["a"]);
    assert.equal(code, "var d=1,c=2;print(c,c,d,b)");
  });

  it("hides no variable behind another, and leaves members alone", () => {
    const before = `var one=1,two={one,two:2};function outer(one){var three=3;try{throw 4}catch(four){
      return five=>{for(let two of [6])print(one,two,three,four,five)}}}
      class Box{one(){return Box.two}static two=7}var again=function self(n){return n?self(n-1):one};
      outer(two.two)(5);print(two,new Box().one(),again(2))`;
    const { code } = changed(rename, before, []);
    assert.doesNotMatch(code, /outer|three|four|five|Box|self/);
    assert.deepEqual(printedBy(code), printedBy(before));
  });
});

describe("a function that is called where it is written", () => {
  const inFunction = (body) => `((one,two)=>{${body}})(1,2)`;

  it("loses the parameters that only repeat a variable, and its call if none is left", () => {
    const simplified = (body) => changed(rename, inFunction(body), []).code.slice(9, -7);
    assert.equal(simplified("((x,y)=>print(x,x,y))(one,two)"), "print(a,a,b)");
    assert.equal(simplified("one&&(x=>{print(x)})(one),two"), "a&&(print(a)),b");
    assert.equal(simplified("return y=>(x=>{var z=x;return z+z+z})(y)"), "return b=>{var a=b;return a+a+a}");
    assert.equal(simplified("return(x=>x+x)(one)*two"), "return(a+a)*b");
    assert.equal(simplified("((x,y,z)=>{print(x,x,y,z)})(one,(0,3),two)"), "(c=>{print(a,a,c,b)})((0,3))");
  });

  it("keeps the value that a variable had at the call", () => {
    const bodies = [
      "var later=(x=>()=>x)(one);one=5;print(later())",
      "print((x=>{x+1})(one),(unused=>(x=>{var own;return[own,x]})(two))(7))",
      "print((x=>(y=>{return y})(x))(one))",
      "(x=>{x++})(one);print(one)",
      "var later=(x=>()=>x)(three),three=3;print(later())",
      "var all=[];for(var i of[1,2]){var now=i;all.push((x=>()=>x)(now))}print(all[0]())",
      "var later=make(),three=3;function make(){return(x=>()=>x)(three)}print(later())",
      "var it={is(){return this===it}};print((x=>x.is)(it)(),(x=>(y=>({y}))(x))(two))",
    ];
    for (const before of bodies.map(inFunction))
      assert.deepEqual(printedBy(changed(rename, before, []).code), printedBy(before), before);
  });
});

describe("numbering error texts", () => {
  const FAIL = 'var fail=(code,words)=>{throw new Error(words)},refuse=(name,what)=>fail("BAD",name+" must be "+what);';

  it("follows a text through variables and calls, and keeps the variable parts", () => {
    const script = `${FAIL}var why=1?"a whole number"+1:"a text";try{refuse("size",why)}catch(error){print(error.message)}`;
    const { code, result } = changed(numberErrorTexts, script);
    assert.deepEqual(printedBy(code), ['["size #1 #2 1"]']);
    assert.deepEqual(result, ["must be", "a whole number", "a text"]);
  });

  it("leaves a text that is also printed, compared or searched, and every text of the user's", () => {
    const script = `${FAIL}var a="is printed",b="is compared",c="is searched";print(a,b==a,c.length);fail(0,a+b+c)
      fail(0,"the door is stuck");throw new Error("the door is open")`;
    assert.deepEqual(changed(numberErrorTexts, script).result, ["must be"]);
  });
});

describe("sharing repeated words", () => {
  it("changes no result, and nothing in the user's code", () => {
    const repeated =
      'print(Object.assign({"UNSUPPORTED":1}),"ab".startsWith("a"),typeof"UNSUPPORTED","UNSUPPORTED"in{});';
    const before = `${repeated.repeat(6)}\n${repeated}`;
    const { code } = changed(shareRepeats, before);
    const [library, user] = code.split("\n");
    assert.equal(library.match(/assign|startsWith/g).length, 2);
    assert.equal(user, repeated);
    assert.deepEqual(printedBy(code), printedBy(before));
  });
});

describe("a node for the Original", () => {
  const node = (board) => built({ entry: "sensor-node", board });

  it("has errors with their codes and numbers, which hm10 locate explains (slow)", async () => {
    const { script, map } = await node("original");
    const sim = new Simulation();
    const board = sim.addBoard({ profile: "original" });
    board.run(script);
    sim.until(() => board.output.includes("Error"), 600_000);
    const [message] = /#\d+ : #\d+/.exec(board.output);
    assert.match(explainErrorTexts(message, map), /^no module answers: check its power/);
    assert.match(script, /"NO_MODULE"/);

    const file = join(folderWith({ "app.js.map": map }), "app.js");
    assert.match((await hm10(["locate", file, message])).stdout, /^no module answers: check its power/);
    assert.match((await hm10(["locate", file, "#999"])).stderr, /has no words for "#999"/);
  });

  it("differs in that from a node for another board, and from a smaller app (slow)", async () => {
    for (const { script } of [await node("pico"), await built({ entry: "beacon", board: "original" })])
      assert.match(script, /no module answers/);
  });
});
