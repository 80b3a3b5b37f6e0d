// A D-Bus daemon of the test's own, so that nothing reaches the system's.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { findProgram } from "../gateway/support/broker.js";

export const DBUS_DAEMON = findProgram("dbus-daemon");

/** With `denies`, its policy is that of a system on which the user is not in the group `bluetooth`. */
export async function startBus({ denies } = {}) {
  const folder = mkdtempSync(join(tmpdir(), "hm10-bus-"));
  const address = `unix:path=${folder}/socket`;
  const rules = `<allow own="*"/><allow send_destination="*"/><allow receive_sender="*"/>`;
  const policy = `<policy context="default">${rules}${denies ? '<deny send_destination="org.bluez" send_type="method_call"/>' : ""}</policy>`;
  writeFileSync(join(folder, "bus.conf"), `<busconfig><listen>${address}</listen>${policy}</busconfig>`);
  const flags = [`--config-file=${folder}/bus.conf`, "--nofork", "--print-address"];
  const daemon = spawn(DBUS_DAEMON, flags, { stdio: ["ignore", "pipe", "ignore"] });
  await once(daemon.stdout, "data");
  return { address, close: () => (daemon.kill(), rmSync(folder, { recursive: true })) };
}
