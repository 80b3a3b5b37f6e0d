import { asSettings, type Change, checkSettings, findChanges, getSetting, transfer } from "../at/access";
import {
  type Channel,
  hexPattern,
  parseDecimal,
  requireResync,
  retry,
  setResync,
  timeOut,
  transact,
} from "../at/channel";
import { adoptVersion, HM_VERSION, REPLY_MS, versionIn } from "../at/dialect";
import { expectReply, feed, Found, type Framer, nextPiece } from "../at/framer";
import { boundaryPattern } from "../at/notices";
import { answer, enqueue, exchange, type Expected } from "../at/queue";
import { always, type Next, type Step, type Steps } from "../at/steps";
import { fail } from "../errors";
import { attempt } from "../flow";
import { arm, type Timer } from "../timer";
import type { Core } from "./core";
import { pauseInLink } from "./hang-up";
import { handOver } from "./payload";
import { createPio, type Pio } from "./pio";
import { coreOf } from "./radio";
import { handleReport } from "./receive";
import { holdPayload, isLinked, releasePayload } from "./state";
import type { Radio, SettingAccess } from "./types";

/** The module at the other end of the link, whose `mode` must be `"remote"` or `"collect"`. */
export interface Remote extends SettingAccess {
  /** The signal as that module hears it, in dBm. */
  rssi(): Promise<number>;
  pio: Pio;
}

/** More than a connection interval, which is what parts two packets. */
export const AIR_GAP_MS = 60;

/** Takes the other module's replies and pin reports out of the payload, and passes on the rest. */
function createTap(core: Core): (text: string) => void {
  const boundaries = boundaryPattern();
  const framer: Framer = { held: "" };
  let afterReply = false;
  const tap = (text: string): void => {
    feed(framer, text);
    for (;;) {
      expectReply(framer, core.framer.shape);
      const found = nextPiece(framer, boundaries, !text);
      const piece = framer.piece!;
      if (found === Found.Nothing) break;
      if (found !== Found.Notice) afterReply = found === Found.Reply;
      if (found === Found.Reply) answer(core.queue, piece);
      else if (found === Found.Notice && piece[1]) handleReport(core, piece);
      // Line ends just after a reply belong to it.
      else if (!afterReply) handOver(core, piece);
    }
    if (!text) afterReply = false;
    arm(timer, text && isLinked(core) ? core.quietMs + AIR_GAP_MS : 0);
  };
  const timer: Timer = { fire: () => tap("") };
  return tap;
}

function createChannel(core: Core): Channel {
  /** The link in which the last call began. */
  let link: number | undefined;
  const checkLink = (): void => {
    if (!isLinked(core) || link !== core.status.linksEnded) fail("NOT_CONNECTED", "no module is connected");
  };
  const admit = (channel: Channel): Next<Channel> => {
    if (link !== core.status.linksEnded) requireResync(channel);
    link = core.status.linksEnded;
    checkLink();
    holdPayload(core);
    if (channel.needsResync) return greet;
  };
  const send = (_channel: Channel, command: string, expected: Expected): Steps<Channel> => [
    // A command must have a packet to itself, so it keeps its distance from payload.
    () => pauseInLink(core, AIR_GAP_MS),
    // A batch may hold the notice that the link is lost.
    core.receiver.collect,
    checkLink,
    () => exchange(core.queue, command, REPLY_MS + core.quietMs, expected),
    checkLink,
  ];
  // AT would end the link.
  const askVersion: Step<Channel> = () => send(channel, "AT+VERS?", { pattern: HM_VERSION });
  const greet = (): Steps<Channel> =>
    retry(askVersion, askVersion).concat((channel, reply) => {
      adoptVersion(channel, versionIn(reply || timeOut(channel, "AT+VERS? from the peer; is its mode remote?")), false);
      setResync(channel, false);
    });

  const channel: Channel = {
    queue: core.queue,
    counts: core.counts,
    known: {},
    // The first greeting replaces these three.
    versionText: "",
    release: 0,
    dialect: core.dialect,
    greet,
    send,
    inTurn: (steps, outcome) =>
      enqueue(
        channel,
        ([admit] as Steps<Channel>).concat(
          steps,
          always(() => releasePayload(core)),
        ),
        outcome,
      ),
  };
  return channel;
}

function setSetting(channel: Channel, settings: Record<string, unknown>): Promise<void> {
  const changes: Change[] = [];
  return channel.inTurn([
    findChanges(settings, changes),
    () => (changes.length ? transfer(channel, changes[0].setting, changes[0]) : undefined),
  ]);
}

/** From this call on, pin reports in the payload become `pio` events, and payload is held for a moment to find them. */
export function remote(radio: Radio): Remote {
  const core = coreOf(radio);
  const channel = createChannel(core);
  if (!core.tap) core.tap = /*@__NOINLINE__*/ createTap(core);
  return /* @needs calls */ {
    get: (name) => getSetting(channel, name) as Promise<never>,
    set: (name, value) => attempt(() => setSetting(channel, checkSettings(asSettings(name, value)))),
    rssi: () => channel.inTurn([() => transact(channel, "RSSI", "-" + hexPattern(3))], parseDecimal),
    // Made on demand, because each of its calls takes memory.
    get pio() {
      return createPio(channel);
    },
  };
}
