// A device that takes calls, such as a lock, a valve or a thermostat.
import { refuse } from "../errors";
import type { Radio } from "../index";
import { IS_ESP32 } from "../needs";
import { LONGEST_SESSION_LINE } from "../protocol/calls";
import { coreOf } from "../radio/radio";
import { pinConsole } from "../uart/console";
import { createCallEndpoint, createCalls, createHandle } from "./calls";
import { CHECK_SECONDS } from "./check";
import { checkOptionNames } from "./check-options";
import type { CallOptions, Device } from "./control-types";
import { CHECKS_CONTROLS, HAS_GUARD_SETTINGS, SLEEPS } from "./given";
import { createGuard, extendGuard } from "./guard";
import { answerHealth, keepHealth, recordPage, reportHealth } from "./health";
import { openJournal } from "./journal";
import { napSecondsOf, type SupervisorOptions } from "./options";
import { boardPages } from "./pages";
import { startService } from "./service";
import { createSession } from "./session";
import { createSupervisor, saveChanges, supervise } from "./supervisor";

export interface DeviceOptions extends CallOptions, SupervisorOptions {
  /** Puts module and board to sleep between links. It needs a state pin. */
  sleep?: boolean;
}

/** Runs a device on this radio, for good. Throws `BAD_ARGUMENT` for a bad option or control. */
export function startDevice(radio: Radio, options: DeviceOptions): Device {
  const core = coreOf(radio);
  if (IS_ESP32) pinConsole(core.port);
  if (CHECKS_CONTROLS) checkOptionNames(options);
  if (radio.space < LONGEST_SESSION_LINE) refuse("txBuffer", "larger");

  const guard = createGuard(options);
  if (HAS_GUARD_SETTINGS) extendGuard(guard, options);
  const journal = openJournal(boardPages(), recordPage);
  const supervisor = createSupervisor(core, journal, guard, options);
  if (SLEEPS) supervisor.neverSleeps = !options.sleep;
  keepHealth(supervisor, options);
  // The count of starts is part of every challenge, so it must be in flash before the first.
  if (!supervisor.woken) saveChanges(supervisor, true);
  const calls = createCalls(supervisor, options, (details) =>
    answerHealth(supervisor, reportHealth(journal, {}), details),
  );
  calls.flush = startService(radio, supervisor, () =>
    createSession(calls.sign, journal, "calls", () => createCallEndpoint(calls, supervisor)),
  );
  const napMs = IS_ESP32 ? napSecondsOf(options) * 1000 : 0;
  supervise(
    supervisor,
    { work: () => calls.isRunning, untilDue: () => CHECK_SECONDS * 1000, untilWake: () => napMs },
    options,
  );
  return createHandle(calls, supervisor, options);
}
