import assert from "node:assert/strict";
import { execFile } from "node:child_process";
import { join } from "node:path";
import { promisify } from "node:util";
import { Simulation } from "espruino-hm10/sim";
import { savedDriver } from "../../dist/tools/build/saved.js";
import { flash } from "../../dist/tools/hardware/flash.js";
import { openBoardCable } from "../../dist/tools/hardware/board-cable.js";
import { openCable } from "../../dist/tools/hardware/cable.js";
import { pickPort } from "../../dist/tools/hardware/ports.js";
import { describeOnEspruino, startEspruino } from "../support/espruino.js";
import { folderWith, hm10, root, serveBoard, serveConsole, serveEspruino } from "../support/command.js";
import { sideBySide } from "../support/side-by-side.js";
import { servePluggable } from "./pluggable.js";

const ALL_BYTES = String.fromCharCode(...Array(256).keys());

const scriptOf = (word, bytes) => `print("${word}")//`.padEnd(bytes, word);

describe("flashing a simulated board", function () {
  this.timeout(180_000);
  let simulation;
  before(() => (simulation = new Simulation({ realTime: true })));
  after(() => simulation.close());

  const saved = (board, file = ".bootcde") => board.flashChip.modules().Storage.read(file);

  async function flashTo(board, script, options, tamper = (bytes) => bytes) {
    const server = await serveBoard(board);
    const cable = await openCable(server.port, {});
    const { write } = cable;
    cable.write = (bytes) => write(tamper(bytes));
    try {
      await flash(cable, script, { board: board.profile, ...options });
    } finally {
      await cable.close();
      server.close();
    }
  }

  sideBySide({
    "warns if an ESP32 has fewer blocks than the app can need": async () => {
      const saidTo = async ([total, isReadyApp]) => {
        const board = simulation.addBoard({ profile: "esp32", version: "2v30" });
        board.provide({ process: { ...board.global.process, memory: () => ({ total }) } });
        let said = "";
        await flashTo(board, "1", { isReadyApp, say: (line) => (said += line) });
        return said;
      };
      const [ready, enough, own] = await Promise.all(
        [
          [2400, true],
          [2630, true],
          [2630, false],
        ].map(saidTo),
      );
      assert.match(ready, /has 2400 blocks of memory, and a ready app can need 2450.*enableWifi\(false\)/);
      assert.doesNotMatch(enough, /blocks/);
      assert.match(own, /a large app can need 2650/);
    },

    "replaces a script that does not fit beside the new one, keeps other files, and starts it": async () => {
      const board = simulation.addBoard({ profile: "original", consoleBaud: 1_000_000 });
      board.evaluate('require("Storage").write("notes", "mine")');
      board.flash(scriptOf("old", 12_000));
      await flashTo(board, scriptOf("new", 12_000));
      await simulation.waitFor(() => board.output.endsWith("new\n"));
      assert.equal(saved(board), scriptOf("new", 12_000));
      assert.equal(saved(board, "notes"), "mine");
    },

    "erases nothing when other files leave no room, unless told to": async () => {
      const board = simulation.addBoard({ profile: "original", consoleBaud: 1_000_000 });
      board.evaluate('require("Storage").write("big", "x".repeat(19000))');
      board.flash('print("old")');
      await assert.rejects(flashTo(board, scriptOf("new", 2000)), /other files leave \d+ bytes.*--erase-all/);
      assert.equal(saved(board), 'print("old")');
      await flashTo(board, scriptOf("new", 2000), { eraseAll: true });
      assert.equal(saved(board, "big"), undefined);
    },

    "slows down for an ESP32 that loses what one poll finds beyond 64 bytes": async () => {
      const board = simulation.addBoard({ profile: "esp32", lossyPoll: true });
      await flashTo(board, scriptOf("slow", 500));
      assert.equal(saved(board), scriptOf("slow", 500));
    },

    "sends a piece again when a byte of it changes on the way": async () => {
      const board = simulation.addBoard({ profile: "pico" });
      let changed = false;
      const changeOnce = (bytes) => (changed ? bytes : bytes.replace("cHJp", () => ((changed = true), "cHJq")));
      await flashTo(board, 'print("whole")', {}, changeOnce);
      assert.ok(changed);
      assert.equal(saved(board), 'print("whole")');
    },

    "leaves no script to run when the flash does not keep what was sent": async () => {
      const board = simulation.addBoard({ profile: "pico" });
      const spoil = (fraction) => fraction === 1 && board.evaluate('require("Storage").write(".bootcde", "print(2)")');
      await assert.rejects(flashTo(board, "print(1)", { onProgress: spoil }), /did not keep what was sent/);
      assert.equal(saved(board), undefined);
    },

    "refuses firmware that is too old, and starts the old script again": async () => {
      const board = simulation.addBoard({ profile: "pico", version: "2v21" });
      board.flash('print("old")');
      await assert.rejects(flashTo(board, "1"), /2v21 is too old.*2v22 or later/);
      await simulation.waitFor(() => board.output.match(/^old$/gm).length === 2);
    },

    "warns of firmware that loses bytes or stalls, if that can harm the script": async () => {
      const warnings = async (version, options) => {
        const said = [];
        await flashTo(simulation.addBoard({ version }), "1", { ...options, say: (line) => said.push(line) });
        return said.filter((line) => line.startsWith("Warning")).join();
      };
      const [bridge, node, fixed] = await Promise.all([
        warnings("2v29", { readsConsole: true }),
        warnings("2v29", { recoversBytes: true }),
        warnings("2v30", { readsConsole: true }),
      ]);
      assert.match(bridge, /over 640 bytes a second. Use 2v25.*trickle/);
      assert.deepEqual([node, fixed], ["", ""]);
    },

    "fails for a script that throws as it starts": async () => {
      const board = simulation.addBoard({ profile: "pico" });
      await assert.rejects(flashTo(board, 'throw new Error("boom")'), /threw as it started:\nUncaught Error: boom/);
    },

    "catches a C3 whose port exists only between its sleeps": async () => {
      const board = simulation.addBoard({ profile: "esp32-c3" });
      const server = await servePluggable(board);
      const unplugWhenAsleep = () => {
        if (board.asleep) server.close();
        simulation.after(20, unplugWhenAsleep);
      };
      unplugWhenAsleep();
      // Its first wakes are too short for an answer.
      let wakes = 0;
      board.provide({ awakeMs: () => 90 * wakes++ });
      board.flash("setTimeout(() => ESP32.deepSleep(5e5), awakeMs())");
      board.on("boot", server.open);
      await simulation.waitFor(() => board.asleep);
      const cable = await openBoardCable(server.port, board.profile, 120_000, () => {});
      await flash(cable, "1", { board: board.profile, waitMs: 120_000 }).finally(() => (server.close(), cable.close()));
      assert.equal(saved(board), "1");
    },

    "gives up on a port where nothing answers": async () => {
      const board = simulation.addBoard({ profile: "pico" });
      board.powerOff();
      await assert.rejects(flashTo(board, "1", { waitMs: 0 }), /no Espruino prompt answers/);
    },

    "carries every byte value": async () => {
      const board = simulation.addBoard({ profile: "pico" });
      await flashTo(board, ALL_BYTES.repeat(5), { file: "bytes" });
      assert.equal(saved(board, "bytes"), ALL_BYTES.repeat(5));
    },

    "saves an app pretokenised, from the command, and the board starts it": async () => {
      const board = simulation.addBoard({ profile: "pico" });
      const server = await serveBoard(board);
      const folder = folderWith({ "app.js": 'if (getTime() >= 0) print("tokens \\xff");' });
      const { status, stderr } = await hm10(["flash", "app.js", "-b", "pico", "-p", server.port], folder).finally(
        server.close,
      );
      assert.equal(status, 0, stderr);
      await simulation.waitFor(() => board.output.endsWith("tokens \xff\n"));
      assert.doesNotMatch(saved(board), /if|>=/);
    },

    "ends the command when a fault leaves the cable open": async () => {
      const server = await serveConsole(
        () => {},
        () => {},
      );
      // As in an install that lacks a package, which is loaded only once the port is open.
      const folder = folderWith({
        "hooks.mjs": `export function resolve(name, context, next) {
      if (name === "crc-32") throw new Error("crc-32 is missing");
      return next(name, context);
    }`,
        "register.mjs": 'import { register } from "node:module"; register("./hooks.mjs", import.meta.url);',
      });
      const args = [
        "--import",
        "./register.mjs",
        join(root, "bin/hm10.js"),
        "flash",
        "HM10",
        "-b",
        "esp32",
        "-p",
        server.port,
      ];
      await assert.rejects(
        promisify(execFile)(process.execPath, args, { cwd: folder, timeout: 150_000 }).finally(server.close),
        { code: 1, stderr: "hm10: crc-32 is missing\n" },
      );
    },
  });
});

describe("choosing a port", () => {
  const adapter = { path: "/dev/ttyUSB0", vendorId: "10c4", manufacturer: "Silicon Labs" };
  const builtIn = { path: "/dev/ttyS0" };

  it("takes the only USB one", () => assert.equal(pickPort([builtIn, adapter]), "/dev/ttyUSB0"));

  it("lists them when it cannot choose", () => {
    assert.throws(
      () => pickPort([adapter, { path: "/dev/ttyACM0", vendorId: "0483" }]),
      /ttyUSB0 \(Silicon Labs\), \/dev\/ttyACM0/,
    );
    assert.throws(() => pickPort([builtIn]), /no USB serial port.*\/dev\/ttyS0/);
  });
});

describeOnEspruino(
  "hm10 flash on Espruino's Linux build (slow)",
  () => {
    let espruino, server;
    beforeEach(async () => (server = await serveEspruino((espruino = startEspruino()))));
    afterEach(() => (server.close(), espruino.kill()));

    const flashApp = (source, board = "linux") =>
      hm10(["flash", "app.ts", "-b", board, "-p", server.port], folderWith({ "app.ts": source }));

    it("refuses another board than the one named, and saves nothing", async () => {
      const { status, stderr } = await flashApp('print("never")', "pico");
      assert.equal(status, 1);
      assert.match(stderr, /^hm10: .*use --board linux\n$/);
      assert.deepEqual(await espruino.evaluate('require("Storage").list()'), []);
    });

    it("shows the source line of an error at the start, and fails", async () => {
      const { status, stderr } = await flashApp('print("a");\nif (getTime() > 0) throw new Error("boom");\n');
      assert.equal(status, 1);
      assert.match(
        stderr,
        /Uncaught Error: boom\n.*\[app.ts:2:\d+\]\n.* if \(getTime\(\) > 0\) throw new Error\("boom"\);/,
      );
    });

    it("stops a script that prints all the time, and keeps what lies in flash beyond the files", async () => {
      const logAddress = 0x10030000;
      await flashApp(`require("Flash").write("kept", ${logAddress}); setInterval(() => print("tick"), 20);`);
      await espruino.waitFor(/tick/);
      assert.equal((await flashApp('print("sec" + "ond", getTime() > 0)')).status, 0);
      await espruino.waitFor(/second true/);
      assert.equal(await espruino.evaluate(`E.toString(require("Flash").read(4, ${logAddress}))`), "kept");
    });

    it("saves the driver as a module, which plain JavaScript then requires", async () => {
      assert.equal((await hm10(["flash", "HM10", "-b", "linux", "-p", server.port])).status, 0);
      const [length, connect] = await espruino.evaluate(
        '[require("Storage").read("HM10").length, typeof require("HM10").connect]',
      );
      assert.deepEqual([length, connect], [savedDriver().length, "function"]);
    });
  },
  { pty: false },
);
