// Seeded apps are run twice: as the build specialises them, and on dist/HM10.js, for which there is no usage analysis.
// Both must print the same, and give the module the same commands.
import assert from "node:assert/strict";
import { join } from "node:path";
import fc from "fast-check";
import { build } from "espruino-hm10/build";
import { Simulation } from "espruino-hm10/sim";
import { folderWith } from "../../support/command.js";
import { driver, GENERATIONS } from "../../support/rig.js";

const SEED = Number(process.env.FUZZ_SEED ?? 1);
/** Each app takes a build, so there are far fewer of them than of a property's cases. */
const APPS = process.env.FUZZ_RUNS ? Math.ceil(process.env.FUZZ_RUNS / 50) : 8;
const NAMES = "connect, advertise, beacon, central, pio";

const SETTINGS = [
  ["name", '"Shed"'],
  ["txPower", "-6"],
  ["baud", "19200"],
  ["role", '"peripheral"'],
  ["notify", "true"],
  ["notifyPeer", "true"],
  ["passkey", '"482913"'],
  ["beaconMajor", "7"],
  ["battery", "1"],
  ["colour", '"red"'],
];

/** Ways to hand a value on. The analysis can follow the first ones, and must notice that it cannot follow the last two. */
const DETOURS = [
  (value) => value,
  (value) => `same(${value})`,
  (value) => `(function () { var held = ${value}; return held; })()`,
  (value) => `(getTime() >= 0 ? ${value} : undefined)`,
  (value) => `({ held: ${value} }).held`,
  (value) => `[${value}][0]`,
];
const detour = fc.oneof(
  { weight: 12, arbitrary: fc.constantFrom(...DETOURS.slice(0, -2)) },
  { weight: 1, arbitrary: fc.constantFrom(...DETOURS.slice(-2)) },
);

const CALLS = [
  (radio, name) => `${radio}.get(${name})`,
  (radio, name, value) => `${radio}.set(${name}, ${value})`,
  (radio, _name, _value, settings) => `${radio}.configure(${settings})`,
  ...["ping()", "reset()", "sleep()", "wake()", "disconnect()", "discard()", "available()", "space", "stats.sent"].map(
    (member) => (radio) => `${radio}.${member}`,
  ),
  (radio) => `${radio}.command("AT+ADDR?")`,
  (radio) => `${radio}.write("hello")`,
  (radio) => `${radio}.on("sleep", function () { print("asleep"); })`,
  (radio) => `pio(${radio}).write(2, true)`,
  (radio) => `advertise(${radio}, { flag: 1 })`,
  (radio) => `beacon(${radio}, { uuid: "0badcafe111122223333444455556666", major: 1, minor: 2, power: -60 })`,
  (radio) => `central(${radio}).scan()`,
];

const setting = fc.constantFrom(...SETTINGS);
const call = fc
  .tuple(fc.oneof(fc.constantFrom(...CALLS.slice(0, 3)), fc.constantFrom(...CALLS)), setting, detour, detour)
  .map(([write, [name, value], forRadio, forValue]) =>
    write(forRadio("radio"), forValue(`"${name}"`), value, forValue(`{ ${name}: ${value} }`)),
  );
const options = fc
  .tuple(
    fc.subarray(["statePin: A5", "resetPin: A6", "txBuffer: 64"]),
    fc.option(fc.constantFrom(...SETTINGS.slice(0, -2)), { freq: 2 }),
    detour,
  )
  .map(([more, wanted, handOn]) => {
    const settings = wanted ? [`settings: { ${wanted.join(": ")} }`] : [];
    return handOn(`{ ${["tx: A2", "rx: A3", ...more, ...settings].join(", ")} }`);
  });

/** A function of its own for each use, or every value that passed through it would be mixed with the others. */
function withHelpers(source) {
  let count = 0;
  const renamed = source.replaceAll("same(", () => `same${count++}(`);
  return Array.from({ length: count }, (_, index) => `function same${index}(it) { return it; }\n`).join("") + renamed;
}

const app = fc.tuple(options, fc.array(call, { minLength: 2, maxLength: 5 })).map(([given, calls]) =>
  withHelpers(`var radio = connect(Serial2, ${given});
    function say(value) { print(JSON.stringify([value])); }
    function complain(error) { print(error.code, error.message); }
    radio.ready${calls.map((code) => `\n.then(function () { return ${code}; }).then(say, complain)`).join("")}
      .then(function () { print("end"); });`),
);

function outcomeOf(script, source, model) {
  const sim = new Simulation({ seed: 1 });
  const [board, module] = [sim.addBoard({ profile: "pico" }), sim.addModule({ model })];
  board.wire(module, { statePin: source.includes("statePin"), resetPin: source.includes("resetPin") });
  board.addModuleSource("HM10", driver);
  board.run(script);
  sim.until(() => board.errors.length > 0 || /^end/m.test(board.output), 300_000);
  return { printed: board.output, errors: board.errors.map(String), commands: module.commands };
}

describe("an app with and without the usage analysis", () => {
  for (const [index, source] of fc.sample(app, { seed: SEED, numRuns: APPS, unbiased: true }).entries()) {
    it(`does the same: app ${index} of seed ${SEED} (slow)`, async () => {
      const folder = folderWith({ "app.js": `import { ${NAMES} } from "espruino-hm10";\n${source}` });
      const { script } = await build({ entry: join(folder, "app.js"), board: "pico" });
      const imports = NAMES.replace(/\w+/g, '$& = require("HM10").$&');
      const model = GENERATIONS[index % GENERATIONS.length];
      const expected = outcomeOf(`var ${imports};\n${source}`, source, model);
      assert.deepEqual(expected.errors, []);
      assert.deepEqual({ ...outcomeOf(script, source, model), source }, { ...expected, source });
    });
  }
});
