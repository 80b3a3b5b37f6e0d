import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { chmodSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { readConfiguration } from "espruino-hm10/build";
import { setUpApp } from "../../dist/tools/build/app.js";
import { readSettings } from "../../dist/tools/gateway/configuration.js";
import { folderWith, root } from "../support/command.js";
import { A, B } from "./support/rig.js";

describe("the gateway's configuration", () => {
  it("takes addresses however they are written, and flags over the file", () => {
    const saved = { nodes: [A], db: "saved.db", mqtt: "mqtts://me%40home@[::1]/", pauseSeconds: 60 };
    const { nodes, db, broker, pauseSeconds } = readSettings(saved, { nodes: "A4D578000001, a4-d5-78-00-00-02" });
    assert.deepEqual([nodes, db, pauseSeconds], [[A, B], "saved.db", 60]);
    assert.deepEqual(broker, { protocol: "mqtts", host: "::1", port: 8883, username: "me@home" });
  });

  for (const [saved, message] of [
    [{ node: [A] }, /unknown option "gateway.node"; there are port, nodes/],
    [{ nodes: ["a4:d5"] }, /gateway.nodes must be a list, each an address/],
    [{ nodes: [A, A.toUpperCase()] }, /named twice/],
    [{ passkey: 482913 }, /gateway.passkey must be six digits, as text/],
    [{ discoveryPrefix: "home/#" }, /gateway.discoveryPrefix must be/],
    [{ names: { Shed: A } }, /each key of gateway.names must be an address/],
    [{ bluetooth: "yes" }, /gateway.bluetooth must be true, false, or an adapter's name/],
    [{ bluetooth: true, port: "COM3" }, /gateway.port or gateway.bluetooth, not both/],
    [{ names: [] }, /gateway.names must be an object/],
    [{ values: { soil: "%" } }, /gateway.values.soil must be an object/],
    [{ values: { soil: { units: "%" } } }, /unknown option "gateway.values.soil.units"/],
  ])
    it(`refuses ${JSON.stringify(saved)}`, () => assert.throws(() => readSettings(saved), message));

  it("refuses a password in the broker's URL, and does not repeat it", () => {
    const urls = ["mqtt://me:secret@host", "me:secret@host", "mqtt://me:secret/@host", "mqtt://me:1#secret@host"];
    for (const mqtt of [...urls, { password: "secret" }])
      assert.throws(
        () => readSettings({ mqtt }),
        ({ message }) => /broker/.test(message) && !/secret/.test(message),
      );
  });

  it("of the docs is the example's, and is accepted", () => {
    const read = (path) => readFileSync(join(root, path), "utf8");
    for (const name of ["gateway.json", "hm10-gateway.service"])
      assert.ok(read("docs/gateway.md").includes(read(`examples/${name}`)), name);
    const { names, values } = readSettings(readConfiguration(join(root, "examples/gateway.json")).gateway);
    assert.deepEqual([names.get(B), values.get("soil").unit], ["Cellar", "%"]);
  });

  it("of the service waits for a time server, but not for ever", function () {
    if (process.platform !== "linux") this.skip();
    const unit = readFileSync(join(root, "examples/hm10-gateway.service"), "utf8");
    assert.doesNotMatch(unit, /time-sync\.target/);
    // The minus lets the service start whatever the status.
    const [, command] = /^ExecStartPre=-(.*)$/m.exec(unit);
    const statusWhen = (answer, seconds) => {
      const folder = folderWith({ timedatectl: `#!/bin/sh\necho NTPSynchronized=${answer}` });
      chmodSync(join(folder, "timedatectl"), 0o755);
      const env = { PATH: `${folder}:${process.env.PATH}` };
      return spawnSync("sh", ["-c", command.replace(" 60 ", ` ${seconds} `)], { env }).status;
    };
    assert.deepEqual([statusWhen("yes", 30), statusWhen("no", 0.1)], [0, 124]);
  });

  it("does not get in the way of a build", async () => {
    const setUp = async (config) => (await setUpApp({ entry: "sensor-node", board: "pico", config })).setup;
    assert.deepEqual(await setUp({ gateway: { nodes: [A] } }), await setUp({}));
  });
});
