import assert from "node:assert/strict";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { build, setUpBench } from "espruino-hm10/build";
import { Simulation } from "espruino-hm10/sim";
import { packageRoot } from "../../dist/tools/paths.js";
import { built } from "../support/built.js";
import { driver } from "../support/rig.js";

const pathOf = (name) => join(packageRoot, "examples", name);

async function run(name, board, config) {
  const app = await built({ entry: pathOf(name), board, config });
  const bench = setUpBench(app.setup);
  bench.board.install(app);
  return { ...bench, sim: bench.simulation };
}

describe("the driver's examples", () => {
  it("greenhouse.js names the module, reads its battery and talks to a phone", () => {
    const sim = new Simulation();
    const [module, board, phone] = [sim.addModule(), sim.addBoard({ profile: "esp32" }), sim.addPeer()];
    board.wire(module);
    board.addModuleSource("HM10", driver);
    board.run(readFileSync(pathOf("greenhouse.js"), "utf8"));
    sim.until(() => board.output.includes("100"));
    phone.connect(module);
    phone.write("rain");
    sim.run(500);
    assert.deepEqual(
      [module.active.NAME, phone.received, board.output.includes("rain")],
      ["Greenhouse", "hello\n", true],
    );
  });

  it("hello.ts greets a phone", async () => {
    const { sim, module, phone } = await run("hello.ts", "esp32");
    sim.run(3000);
    phone.connect(module);
    sim.run(500);
    assert.equal(phone.received, "hello\n");
  });

  it("greet-and-sleep.ts drains, disconnects and sleeps", async () => {
    const { sim, module, phone, board } = await run("greet-and-sleep.ts", "pico");
    sim.until(() => module.asleep);
    sim.run(100);
    phone.connect(module);
    sim.run(2000);
    assert.deepEqual([phone.received, phone.connected, module.asleep, board.errors], ["goodbye\n", false, true, []]);
  });

  for (const profile of ["pico", "esp32"]) {
    it(`hibernate.ts sleeps between visits on the ${profile}${profile === "pico" ? "" : " (slow)"}`, async () => {
      const { sim, module, phone, board } = await run("hibernate.ts", profile, { statePin: true });
      if (profile === "pico") board.unplugUsb();
      for (let visit = 0; visit < 2; visit++) {
        sim.run(3_600_000);
        phone.connect(module);
        sim.run(3000);
        phone.disconnect();
      }
      assert.deepEqual([phone.received, board.errors], ["awake\nawake\n", []]);
      assert.ok(sim.power().board.awakeShare < 0.005);
    });
  }

  it("remote-switch.ts switches a pin of the gate's module", async () => {
    const { sim, board } = await run("remote-switch.ts", "original");
    const gate = sim.addModule({ settings: { NAME: "Gate", MODE: "2" } });
    sim.until(() => gate.pins[2]);
    sim.run(2000);
    assert.deepEqual([gate.connected, board.errors], [false, []]);
  });

  it("hardware-check.ts passes on a module that works", async () => {
    const { sim, module, phone, board } = await run("hardware-check.ts", "pico");
    sim.until(() => board.output.includes("Connect a phone"));
    phone.connect(module);
    for (const line of ["one\n", "two\n"]) {
      phone.write(line);
      sim.run(1000);
    }
    phone.disconnect();
    sim.run(1000);
    assert.equal(phone.received, `AT${"0123456789".repeat(20)} end\n`);
    assert.deepEqual(
      [board.output.match(/PASS|FAIL/g).join(), module.settings.NAME],
      [Array(7).fill("PASS").join(), "HMSoft"],
    );
  });
});

describe("the types of settings", () => {
  it("accept what is right, and refuse a wrong name or value", async () => {
    const folder = mkdtempSync(join(tmpdir(), "hm10-types-"));
    const lines = [
      'import { connect } from "espruino-hm10"; const radio = connect(Serial2, { settings: { txPower: -6 } });',
      'radio.get("battery").then((percent: number) => radio.set("role", percent ? "central" : "peripheral"));',
      'radio.get("batery");',
      'radio.set("battery", 5);',
      'radio.set("baud", 1200);',
      'radio.configure({ notify: "yes" });',
      'radio.get("lastPeer").then((address) => address.length);',
    ];
    writeFileSync(join(folder, "app.ts"), lines.join("\n"));
    const error = await build({ entry: join(folder, "app.ts"), board: "pico" }).catch((refusal) => refusal);
    rmSync(folder, { recursive: true });
    assert.deepEqual(
      [...error.message.matchAll(/app\.ts:(\d)/g)].map(([, line]) => Number(line)),
      [3, 4, 5, 6, 7],
    );
  });
});
