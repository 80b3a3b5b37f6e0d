// The sensor node: a device that takes readings, logs them, and delivers them to whoever links.
import { createGuard, extendGuard } from "../device/guard";
import { recordPage } from "../device/health";
import { boardPages, erasePages } from "../device/pages";
import { startService } from "../device/service";
import { createSupervisor, keepHealth, supervise } from "../device/supervisor";
import { refuse } from "../errors";
import type { Radio } from "../index";
import { HAS_ROOM, IS_ESP32 } from "../needs";
import { LONGEST_LINE } from "../protocol/lines";
import { coreOf } from "../radio/radio";
import { pinConsole } from "../uart/console";
import { restartClock } from "./clock";
import { openLog } from "./log";
import type { NodeOptions } from "./options";
import { createSampler } from "./sampler";
import { createSender } from "./sender";
import { createStatus } from "./status";

/** Runs a sensor node on this radio, for good. Throws if the log cannot be opened. */
export function startNode(radio: Radio, options: NodeOptions): void {
  const core = coreOf(radio);
  if (IS_ESP32) pinConsole(core.port);
  if (radio.space < LONGEST_LINE) refuse("txBuffer", "larger");

  // The Original has no room for the parts that stand behind HAS_ROOM.
  const guard = createGuard(options);
  if (HAS_ROOM) extendGuard(guard, options);
  else if (options.readers) refuse("readers", "left out on this board");
  const log = openLog(boardPages(), HAS_ROOM ? recordPage : undefined);
  const supervisor = createSupervisor(core, log, guard, options);
  if (HAS_ROOM) keepHealth(supervisor);
  const sampler = createSampler(log, supervisor, options, () => sendNew());
  const healthFor = HAS_ROOM ? createStatus(log, supervisor, sampler, options) : undefined;
  if (!supervisor.woken) restartClock(log);
  const sendNew = startService(radio, supervisor, () => createSender(log, healthFor));
  supervise(supervisor, sampler, options);
}

/** Erases the log, whatever its format. The next `startNode` begins a new one. */
export function eraseLog(): void {
  erasePages(boardPages());
}
