// What the build makes of an app's code. `undefined` means that it has lost sight, and keeps everything.
import assert from "node:assert/strict";
import { analyseUsage } from "../../../dist/tools/build/shrink/usage.js";

const SURFACE = {
  index: "driver",
  exported: ["connect", "remote", "pio", "beacon", "hibernate"],
  offered: new Map([
    ["connect", ["used", "spare", "get", "set", "configure", "on"]],
    ["remote", ["get", "set", "pio"]],
    ["pio", ["read", "write"]],
  ]),
};

const asked = (code, names = "connect, remote, pio, hibernate") =>
  analyseUsage(`import { ${names} } from "driver"; ${code}`, SURFACE);
const withRadio = (code) => asked(`const radio = connect(Serial1); ${code}`);

describe("the usage analysis of an app: a central's pipe", () => {
  const surface = { ...SURFACE, exported: ["central"], offered: new Map([["central", ["scan", "connect"]]]) };
  for (const [code, opens] of [
    ["central().scan(1, 2, 3);", false],
    ['const hub = central(); hub.connect(); hub.connect("a", 1);', false],
    ['central().connect("a", 0, {});', true],
    ["central().connect.apply(null, list);", true],
    ["global.hub = central();", true],
  ]) {
    it(`is ${opens ? "" : "not "}kept for ${code}`, () =>
      assert.equal(analyseUsage(`import { central } from "driver"; ${code}`, surface).opensPipes, opens));
  }
});

describe("the usage analysis of an app: members", () => {
  for (const [way, code] of Object.entries({
    "a variable": "const it = connect(); print(it.used());",
    "a later assignment": "let it; it = connect(); print(it && it.used());",
    "a parameter": "function use(it) { print(it.used()); } use(connect());",
    "a result": "const make = () => connect(); print(make().used());",
    "a quoted name": 'print(connect()["used"]());',
    "`in`": 'print("used" in connect());',
    "a comparison": "const it = connect(); it == null ? 0 : it.used();",
    "a function of the driver": "const it = connect(); hibernate(it); it.used();",
    "another name for connect": "const open = connect; open().used();",
  })) {
    it(`follows ${way}`, () => assert.deepEqual(asked(code).members.get("connect"), ["used"]));
  }

  for (const [way, code] of Object.entries({
    "a computed name": 'print(connect()["spa" + "re"]());',
    "a global": "global.it = connect(); print(global.it.spare());",
    "an undeclared variable": "it = connect(); print(it.spare());",
    "an array": "print([connect()][0].spare());",
    "an object": "const box = { it: connect() }; print(box.it.spare());",
    "a built-in": "print(Object.keys(connect()));",
    "a loop over its keys": "for (const key in connect()) print(key);",
    "an inherited method": "print(connect().valueOf().spare());",
    "a method of the user's": "const it = connect(); it.used = function () { return this.spare(); }; it.used();",
    "`arguments`": "function use(it) { print(arguments[0].spare()); } use(connect());",
    "an exception": "try { throw connect(); } catch (it) { print(it.spare()); }",
    "`new`": "function Make() { return connect(); } print(new Make().spare());",
    "a callback's result": "Promise.resolve().then(() => connect()).then((it) => it.spare());",
    "`connect` as a callback": "[Serial1].map(connect)[0].spare();",
  })) {
    it(`loses sight through ${way}`, () => {
      const { members, read, written, events } = asked(code);
      assert.deepEqual([members.get("connect"), read, written, events], Array(4).fill(undefined));
    });
  }

  it("follows a namespace, unless that is given away", () => {
    const membersOf = (code) => analyseUsage(`import * as HM10 from "driver"; ${code}`, SURFACE).members.get("connect");
    assert.deepEqual(membersOf("HM10.connect().used();"), ["used"]);
    assert.equal(membersOf("HM10.connect().used(); global.HM10 = HM10;"), undefined);
  });

  it("knows a function that is imported from its own file, as a compiled ready app does", () => {
    const { members } = analyseUsage('import { connect as open } from "radio.js"; open().used();', SURFACE);
    assert.deepEqual(members.get("connect"), ["used"]);
  });

  it("takes a remote's pio for a pio", () => {
    assert.deepEqual(withRadio("remote(radio).pio.write(); pio(radio).read();").members.get("pio"), ["read", "write"]);
    assert.equal(withRadio("global.far = remote(radio);").members.get("pio"), undefined);
  });

  it("keeps the radio in sight when only a pio is lost", () => {
    const { members, read } = withRadio("global.pins = pio(radio); radio.used();");
    assert.deepEqual([members.get("connect"), members.get("pio"), read], [["used"], undefined, []]);
  });
});

describe("the usage analysis of an app: settings", () => {
  for (const [code, read, written] of [
    ['radio.get("a"); remote(radio).set("b", 1);', ["a"], ["b"]],
    ['const read = (name) => radio.get(name); read("a"); read(Date.now() ? "b" : "c");', ["a", "b", "c"], []],
    ['const get = radio.get; get("a");', ["a"], []],
    ['let name = "a"; if (Date.now()) name = "b"; radio.get(name);', ["a", "b"], []],
    ['function pick() { if (Date.now()) return "a"; return "b"; } radio.get(pick());', ["a", "b"], []],
    ["const all = { a: 1 }; all.b = 2; radio.configure(all);", [], ["a", "b"]],
    ["const settings = { a: 1 }; connect(Serial2, { settings });", [], ["a"]],
    ['let name = "a"; name += "b"; radio.get(name);', undefined, []],
    ['for (const name of ["a"]) radio.get(name);', undefined, []],
    ['["a"].map(radio.get);', undefined, []],
    ['radio.get.call(radio, "a");', undefined, undefined],
    ['const read = (name) => radio.get(name); read("a"); global.read = read;', undefined, []],
    ["const all = { a: 1 }; all[Date.now()] = 2; radio.configure(all);", [], undefined],
    ["const all = {}; Object.assign(all, { a: 1 }); radio.configure(all);", [], undefined],
    ["const all = { add() { this.a = 1; } }; all.add(); radio.configure(all);", [], undefined],
    ["const given = { settings: {} }; given.settings.a = 1; connect(Serial2, given);", [], undefined],
    ["const given = {}; given.settings = { a: 1 }; connect(Serial2, given);", [], undefined],
  ]) {
    it(code, () => {
      const found = withRadio(code);
      assert.deepEqual([found.read, found.written], [read, written]);
    });
  }

  it("counts those that beacon writes", () => {
    assert.ok(asked("beacon(connect());", "connect, beacon").written.includes("beaconUuid"));
  });

  it("lists the events that have a listener", () => assert.deepEqual(withRadio('radio.on("pio");').events, ["pio"]));
});

describe("the usage analysis of an app: options", () => {
  const constantsOf = (code) => JSON.parse(JSON.stringify(asked(code).connects ?? null));

  it("gives constants, pins and ports as they are", () => {
    assert.deepEqual(constantsOf("const given = { tx: A2, settings: { power: -6 } }; connect(Serial2, given);"), [
      [{ name: "Serial2" }, { tx: { name: "A2" }, settings: { power: -6 } }],
    ]);
  });

  for (const [way, code] of Object.entries({
    "worked out": "connect(Serial1, { rate: Date.now() });",
    changed: "const given = { rate: 1 }; given.rate = 0; connect(Serial1, given);",
    "one of two": "connect(Serial1, { rate: Date.now() ? 1 : 0 });",
    "read before its `var` is set": "connect(port, {}); var port = Serial1;",
    "a variable with a pin's name": "function open(A2) { connect(Serial1, { tx: A2 }); } global.open = open;",
    "part of itself": "const given = { settings: { again: given } }; connect(Serial1, given);",
  })) {
    it(`takes none for a constant that is ${way}`, () => assert.equal(constantsOf(code), null));
  }

  it("lists the names of options whose values it cannot see", () => {
    assert.deepEqual(asked("const given = { rate: Date.now() }; given.passive = 1; connect(Serial1, given);").options, [
      "rate",
      "passive",
    ]);
    assert.equal(asked("connect(Serial1, Object.assign({}, {}));").options, undefined);
  });
});
