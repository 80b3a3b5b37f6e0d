import assert from "node:assert/strict";
import { once } from "node:events";
import { constants, openSync } from "node:fs";
import { ReadStream } from "node:tty";
import { Simulation } from "espruino-hm10/sim";
import { describeOnEspruino, runScript, startEspruino } from "../support/espruino.js";
import { describeWithPty } from "../support/pty.js";

describe("simulator: the real clock", () => {
  it("runs a board and a module by itself, and cannot be wound forward", async () => {
    const sim = new Simulation({ realTime: true });
    try {
      const board = sim.addBoard({ profile: "pico" });
      board.wire(sim.addModule());
      board.run('Serial2.on("data", print); setTimeout(() => Serial2.write("AT"), 20)');
      await sim.waitFor(() => board.output.includes("K"));
      assert.equal(board.output, "O\nK\n");
      await assert.rejects(
        sim.waitFor(() => false, 10),
        /waited 10 ms/,
      );
      assert.throws(() => sim.run(1), /use await waitFor/);
    } finally {
      sim.close();
    }
  });

  it("is needed for a pty", async () => {
    const sim = new Simulation();
    await assert.rejects(sim.servePty(sim.addModule()), /realTime: true/);
  });
});

describeWithPty("simulator: a pty", () => {
  it("hands over a short reply in one piece", async () => {
    const sim = new Simulation({ realTime: true });
    const module = sim.addModule();
    const port = new ReadStream(
      openSync((await sim.servePty(module)).path, constants.O_RDWR | constants.O_NOCTTY),
    ).setEncoding("latin1");
    try {
      port.write("AT+VERS?");
      assert.deepEqual(await once(port, "data"), ["HMSoft V540"]);
    } finally {
      port.destroy();
      sim.close();
    }
  });
});

describeOnEspruino("simulator: a pty wired to Espruino", () => {
  let sim, module, espruino, open;
  beforeEach(async () => {
    sim = new Simulation({ realTime: true });
    // A long pause, because these scripts do not retry a command that a busy computer has split.
    module = sim.addModule({ model: "V709", gapMs: 200, settings: { NOTI: "0", MODE: "0" } });
    const { path } = await sim.servePty(module);
    espruino = startEspruino();
    await espruino.evaluate('var got = ""; Serial1.on("data", text => { got += text; print(got.length + " bytes"); })');
    open = (baud) => espruino.evaluate(`Serial1.setup(${baud}, { path: "${path}" })`);
  });
  afterEach(async () => {
    await espruino.kill();
    sim.close();
  });

  it("follows the rate that Espruino sets", async () => {
    await open(9600);
    await espruino.evaluate('Serial1.write("AT+VERS?")');
    assert.doesNotMatch(await sim.waitFor(() => module.commands[0]), /AT/);
    await open(115200);
    await espruino.evaluate('Serial1.write("AT+VERS?")');
    await espruino.waitFor(/11 bytes/);
    assert.equal(await espruino.evaluate("got"), "HMSoft V709");
  });

  it("hears the AT that ends a link, straight after bytes at a wrong rate", async () => {
    const phone = sim.addPeer();
    phone.connect(module);
    await open(9600);
    await espruino.evaluate('Serial1.write("AT")');
    await sim.waitFor(() => phone.received);
    await open(115200);
    await espruino.evaluate('Serial1.write("AT")');
    await sim.waitFor(() => !phone.connected);
  });

  it("carries every byte value both ways", async () => {
    const bytes = String.fromCharCode(...Array(256).keys());
    const phone = sim.addPeer();
    await open(115200);
    phone.connect(module);
    phone.write(bytes);
    await espruino.waitFor(/256 bytes/);
    await espruino.evaluate("Serial1.write(got)");
    await sim.waitFor(() => phone.received.length >= 256);
    assert.equal(phone.received, bytes);
  });
});

describeOnEspruino(
  "test support for Espruino",
  () => {
    it("puts files of any bytes in Storage", async () => {
      const files = { data: '\0"\\\xff\n'.repeat(300) };
      const output = await runScript(
        'var text = require("Storage").read("data"); print(btoa(text.slice(-5)), text.length)',
        { files },
      );
      assert.equal(output, "ACJc/wo= 1500\n");
    });

    it("rejects with what the code throws, and when a script does not end", async () => {
      const espruino = startEspruino();
      await assert.rejects(espruino.evaluate("missing()"), /"missing" is not defined/);
      await espruino.kill();
      await assert.rejects(runScript("setInterval(() => {}, 10)", { timeoutMs: 100 }), /still running/);
    });
  },
  { pty: false },
);
