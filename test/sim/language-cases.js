/**
 * Function bodies, each with the JSON of what Espruino 2v29 gives for it. `log` collects values for those that
 * finish later; they are the result if the body returns nothing.
 */
export const cases = {
  "a needle that the end cuts off": [
    'return ["abcdefgO".indexOf("OK+LOST"), "hello\\r".indexOf("\\r\\n"), "abO".includes("OK"), "abO".replace("OK", "x")]',
    '[7,5,true,"abx"]',
  ],
  "searches that are right": [
    'return ["O".indexOf("OK"), "abO".lastIndexOf("OK"), "abO".split("OK"), "abO".endsWith("OK"), "aOKO".indexOf("OK")]',
    '[-1,-1,["abO"],false,1]',
  ],
  "a negative index of a string": ['var at = -4; return "a"[at]', '"Error"'],
  "an index of a string that is no whole number": ['var at = 0.5; return "ab"[at]', '"Error"'],
  "other indexes of a string": [
    'return [1, 7, "1", "length"].map(at => "ab"[at]).concat("a".charAt(-4))',
    '["b",null,"b",2,""]',
  ],
  "a search from an offset": [
    'return ["aOKO".indexOf("OK", 2), "abO".indexOf("OK", 3), "ab".indexOf("b", 2)]',
    "[3,2,-1]",
  ],
  "no patterns in a replacement": [
    'return ["ab".replace("a", "$&$&"), "a.a".replaceAll("a", "bb")]',
    '["$&$&b","bb.bb"]',
  ],
  "a leading zero in a conversion": [
    'return [parseFloat("070"), Number("-066"), +"070", parseInt("070", 10), Number("089"), parseFloat("023.5"), Number("0x1F")]',
    "[56,-54,56,70,89,23.5,31]",
  ],
  "a leading zero under an operator": [
    'var a = "070", b = 56, c = 100; c -= a; return [a * 1, -a, a | 0, a == b, b < a, a < "1", a + 1, c]',
    '[56,-56,56,true,false,true,"0701",44]',
  ],
  "what is not a number": [
    'return [Number("12 "), Number(""), parseFloat("12ab"), parseFloat("x"), +"1e2"]',
    "[null,0,12,null,100]",
  ],
  "an assignment above its var": ["early = 1; var early; return [early, global.early]", "[null,1]"],
  "a read above its var": ["return late; var late = 1;", '"ReferenceError"'],
  "a call above its function": ["return later(); function later() {}", '"ReferenceError"'],
  "a closure that runs after the var": ["function get() { return kept; } var kept = 2; return get()", "2"],
  "closures in a let loop": [
    "var all = []; for (let i = 0; i < 2; i++) all.push(() => i); return all.map(f => f())",
    "[2,2]",
  ],
  "closures in a for-of loop": [
    "var all = []; for (const i of [1, 2]) all.push(() => i); return all.map(f => f())",
    "[2,2]",
  ],
  "a limit for split": ['return "a,b,c".split(",", 2)', '["a","b","c"]'],
  "counting arguments": [
    "function count(a, b) { return arguments.length; } return [count(1), count(1, 2, 3)]",
    "[2,3]",
  ],
  "assigning a length": ["var o = {}; o.length = 1; log(o); [1].length = 0", '"TypeError"'],
  "missing built-ins": [
    `return [typeof Map, typeof Symbol, typeof Object.freeze, typeof Number.isInteger, typeof Promise.race, typeof [].flat,
      typeof Promise.resolve().finally, typeof new Uint8Array(1).copyWithin, typeof Math.trunc, typeof Array.from,
      typeof "".trimEnd, typeof Uint8Array.from].filter(type => type != "undefined")`,
    "[]",
  ],
  "keys that every object has": [
    'var t = {}; return ["on", "emit", "clone", "x"].map(key => typeof t[key])',
    '["function","function","function","undefined"]',
  ],
  "listeners among the keys": ['var o = { a: 1 }; o.on("x", log); return Object.keys(o.clone())', '["a","#onx"]'],
  "strings of bytes": [
    'return [String.fromCharCode(321), "\\xe9".toUpperCase() == "\\xe9", "\\xa0a ".trim().length]',
    '["A",true,2]',
  ],
  "bytes in and out": [
    'var a = new Uint8Array(3); a.set("abcdef", 1); return [E.toString(a.subarray(1), 33, { data: 63, count: 2 }), a.slice(1), E.toUint8Array("a", [1]).join()]',
    '["ab!??",[97,98],"97,1"]',
  ],
  "a checksum": ['return [E.CRC32("abcd"), E.CRC32([97, 98, 99])]', "[3984772369,891568578]"],
  "a queued emit": ['var o = {}; o.on("x", log); o.emit("x", 2); o.on("x", () => log(3)); log(1)', "[1,2]"],
  "a listener removed after the emit": [
    'var o = {}; o.on("x", log); o.on("y", log); o.emit("x", 1); o.emit("y", 2); o.removeListener("x", log); o.removeAllListeners("y")',
    "[2]",
  ],
  "promises among events": [
    `var o = {}; o.on("x", log); Promise.resolve().then(() => log("a")).then(() => log("b"));
      o.emit("x", 1); o.on("y", () => o.emit("x", 2)); o.emit("y")`,
    '[1,"a",2,"b"]',
  ],
  "a promise that follows another": [
    `Promise.resolve().then(() => Promise.resolve("inner")).then(log);
      Promise.resolve().then(() => log(1)).then(() => log(2)).then(() => log(3)).then(() => log(4))`,
    '[1,2,3,"inner",4]',
  ],
  "all, and rejections": [
    `Promise.all([Promise.resolve(1), 2]).then(log); Promise.all([Promise.reject("no")]).catch(log);
      new Promise(() => { throw "thrown"; }).then(log).catch(log)`,
    '["thrown",[1,2],"no"]',
  ],
  "catch on a promise that is already fulfilled": [
    'var p = Promise.resolve(5); setTimeout(() => p.catch(log).then(log, v => log("rejected " + v)), 1)',
    '["rejected 5"]',
  ],
  "clearing no timer": ["clearTimeout(12345); clearTimeout(undefined)", '"Error"'],
  "an unknown option for a port": ["LoopbackA.setup(9600, { speed: 1 })", '"Error"'],
  "a module that is not there": ['require("Nothing")', '"Error"'],
  "a pipe that ends and closes": [
    'E.pipe("abcde", { write: log, end: () => log("end"), close: () => log("close") }, { chunkSize: 2, complete: () => log("done") })',
    '["ab","cd","e","end","close","done"]',
  ],
  "a pipe that waits for its own drain": [
    `var sink = { write: text => (log(text), false) }; E.pipe("abc", sink, { chunkSize: 1 });
      sink.on("drain", given => { if (!given) setTimeout(() => { log("again"); sink.emit("drain", sink); }, 20); });
      setTimeout(() => sink.emit("drain"), 20)`,
    '["a","again","b"]',
  ],
};
