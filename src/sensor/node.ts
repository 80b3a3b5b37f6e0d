// The sensor node: a device that takes readings, logs them, and delivers them to whoever links.
import { type Calls, createCallEndpoint, createCalls, createHandle } from "../device/calls";
import { HAS_KEY, HAS_READERS, HAS_SESSIONS, HIDES_OPTIONS, HOLDS_AWAKE, READS_NOW } from "../device/given";
import { createGuard, extendGuard } from "../device/guard";
import { answerHealth, keepHealth, recordPage } from "../device/health";
import { boardPages, erasePages } from "../device/pages";
import { type Endpoint, startService } from "../device/service";
import { createSession, joinEndpoints } from "../device/session";
import { createSupervisor, type Supervisor, supervise } from "../device/supervisor";
import { keepSleepsShort } from "../device/watchdog";
import { refuse } from "../errors";
import type { Radio } from "../index";
import { HAS_ROOM, IS_ESP32 } from "../needs";
import { LONGEST_SESSION_LINE } from "../protocol/calls";
import { LONGEST_LINE } from "../protocol/lines";
import { coreOf } from "../radio/radio";
import { pinConsole } from "../uart/console";
import { restartClock } from "./clock";
import { createEvents } from "./events";
import { type Log, openLog } from "./log";
import type { NodeOptions, SensorNode } from "./options";
import { createSampler } from "./sampler";
import { createSender } from "./sender";
import { createStatus, reportCounts } from "./status";

/** With a key the log's lines are part of the session. Without one they go beside it, so any reader can fetch them. */
function shareLink(calls: Calls, supervisor: Supervisor, log: Log, createLogEndpoint: () => Endpoint): Endpoint {
  const isSigned = HAS_KEY && calls.sign;
  const session = createSession(calls.sign, log, "calls,log", () =>
    isSigned
      ? joinEndpoints(createCallEndpoint(calls, supervisor), createLogEndpoint())
      : createCallEndpoint(calls, supervisor),
  );
  return isSigned ? session : joinEndpoints(session, createLogEndpoint());
}

/** Runs a sensor node on this radio, for good. Throws if the log cannot be opened. */
export function startNode(radio: Radio, options: NodeOptions): SensorNode {
  const core = coreOf(radio);
  if (IS_ESP32) pinConsole(core.port);
  if (radio.space < (HAS_SESSIONS ? LONGEST_SESSION_LINE : LONGEST_LINE)) refuse("txBuffer", "larger");
  // To ignore a key would leave the node open.
  if (HIDES_OPTIONS && !HAS_KEY && "key" in options) refuse("key", "seen by the build");
  if (HIDES_OPTIONS && !HAS_SESSIONS && (options.controls || options.commands)) refuse("controls", "seen by the build");

  // The Original has no room for the parts that stand behind HAS_ROOM.
  const guard = createGuard(options);
  if (HAS_ROOM) extendGuard(guard, options);
  else if (HAS_READERS && options.readers) refuse("readers", "left out on this board");
  const log = openLog(boardPages(), HAS_ROOM ? recordPage : undefined);
  const supervisor = createSupervisor(core, log, guard, options);
  if (HAS_ROOM || HAS_SESSIONS) keepHealth(supervisor, options);
  if (!HAS_ROOM) keepSleepsShort();
  const sampler = createSampler(log, supervisor, options, () => sendNew());
  const statusFor = HAS_ROOM ? createStatus(log, supervisor, sampler, options) : undefined;
  // This also saves the count of starts, which is part of every challenge.
  if (!supervisor.woken) restartClock(log);

  const calls =
    HAS_SESSIONS && ("key" in options || options.controls || options.commands)
      ? createCalls(supervisor, options, (details) => answerHealth(supervisor, reportCounts(log, sampler), details))
      : undefined;
  const sendNew = startService(radio, supervisor, () =>
    calls ? shareLink(calls, supervisor, log, () => createSender(log, statusFor, true)) : createSender(log, statusFor),
  );
  if (calls) calls.flush = sendNew;
  const events = READS_NOW ? createEvents(log, supervisor, sampler) : undefined;
  if (HAS_SESSIONS || READS_NOW)
    sampler.holdsUp = () => !!((calls && calls.isRunning) || (IS_ESP32 && events && events.running));

  supervise(supervisor, sampler, options);
  const node = (HAS_SESSIONS || HOLDS_AWAKE ? createHandle(calls!, supervisor, options) : {}) as SensorNode;
  if (READS_NOW) node.readNow = events!.request;
  return node;
}

/** Erases the log, whatever its format. The next `startNode` begins a new one. */
export function eraseLog(): void {
  erasePages(boardPages());
}
