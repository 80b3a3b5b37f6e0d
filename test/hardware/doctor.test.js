import assert from "node:assert/strict";
import { Simulation } from "espruino-hm10/sim";
import { diagnose, diagnoseSimulated } from "../../dist/tools/hardware/doctor/index.js";
import { describeOnEspruino, startEspruino } from "../support/espruino.js";
import { hm10, serveBoard, serveEspruino } from "../support/command.js";
import { servePluggable } from "./pluggable.js";
import { withPty } from "../support/pty.js";
import { sideBySide } from "../support/side-by-side.js";

async function doctor(...flags) {
  const { status, stdout, stderr } = await hm10(["doctor", "--json", ...flags]);
  assert.equal(status, 0, stderr);
  return JSON.parse(stdout);
}

const adviceIn = (report) => report.advice.map(({ id }) => id);

describe("hm10 doctor", function () {
  this.timeout(180_000);
  let simulation;
  before(() => (simulation = new Simulation({ realTime: true })));
  after(() => simulation.close());

  /** Examines a module in a state that the driver would put right, which shows that the doctor does not. */
  async function assertExamined(via, attach) {
    const module = simulation.addModule({ settings: { NAME: "Patient", MODE: "2" } });
    const report = await doctor(...(await attach(module)));
    assert.deepEqual([report.via, report.firmware, report.baud], [via, "HMSoft V540", 9600]);
    assert.deepEqual(
      [report.settings.name, report.settings.mode, report.settings.notify],
      ["Patient", "remote", false],
    );
    assert.equal(module.flashWrites, 0);
  }

  sideBySide({
    "warns of the mode that newer firmware ships in, and only there": async () => {
      assert.ok(adviceIn(await diagnoseSimulated("V709")).includes("remote-commands"));
      assert.deepEqual(adviceIn(await diagnoseSimulated()), ["no-pairing"]);
    },

    "names a clone and what it lacks": async () => {
      const report = await diagnoseSimulated("CC41-A");
      assert.ok(adviceIn(report).includes("clone"));
      assert.equal(report.unread.mode, "UNSUPPORTED");
    },

    "prints for a person": async () => {
      const { stdout } = await hm10(["doctor", "--sim", "--module", "V709"]);
      assert.match(stdout, /^Module +HMSoft V709\nBaud +115200\n[^]* txPower +0\n[^]*any peer can read the passkey/);
    },

    "fails in JSON too, with the driver's code": async () => {
      const { status, stdout } = await hm10(["doctor", "--json", "--sim", "--module", "JDY-08"]);
      assert.deepEqual([status, JSON.parse(stdout).error.code], [1, "UNSUPPORTED"]);
    },

    "warns of an open ESP32, also when the rest fails": async () => {
      const saidOf = async (script) => {
        const board = simulation.addBoard({ profile: "esp32" });
        const server = await servePluggable(board);
        board.provide({ process: { ...board.global.process, memory: () => ({ total: 2600 }) } });
        board.flash(script);
        let said = "";
        // The cable is pulled once the board has been asked about itself.
        const say = (line) => (said += line).includes("Looking") && server.close();
        await assert.rejects(diagnose(server.port, {}, false, say).finally(server.close), /port was lost/);
        return said;
      };
      const [open, closed] = await Promise.all(["1", "global.radiosOff = true"].map(saidOf));
      assert.match(open, /anyone in range gets the JavaScript prompt/);
      assert.match(open, /has 2600 blocks of memory/);
      assert.doesNotMatch(closed, /anyone in range/);
    },

    "starts a board's script again when it fails after reaching the prompt": async () => {
      const board = simulation.addBoard({ profile: "pico" });
      const server = await serveBoard(board);
      board.flash('print("running")');
      await assert.rejects(diagnose(server.port, { tx: "Z9" }, false, () => {}).finally(server.close), /Z9/);
      await simulation.waitFor(() => board.output.match(/running/g).length === 2);
    },
  });

  const behindBoard = async () => {
    const board = simulation.addBoard({ profile: "wifi", consoleBaud: 1_000_000 });
    const server = await serveBoard(board);
    board.flash('print("running")');
    await assertExamined("wifi", (module) => (board.wire(module), ["--port", server.port])).finally(server.close);
    await simulation.waitFor(() => board.output.endsWith("running\n"));
  };
  const onAdapter = () =>
    assertExamined("adapter", async (module) => ["--port", (await simulation.servePty(module)).path]);

  sideBySide({
    "examines a module behind a board, whose script then runs again (slow)": behindBoard,
    ...withPty("examines a module on an adapter, and changes nothing (slow)", onAdapter),
  });

  describeOnEspruino("on Espruino's Linux build (slow)", () => {
    it("examines a module behind it", async () => {
      const espruino = startEspruino();
      const server = await serveEspruino(espruino);
      const attach = async (module) => ["--port", server.port, "--path", (await simulation.servePty(module)).path];
      await assertExamined("linux", attach).finally(() => (server.close(), espruino.kill()));
    });
  });
});
