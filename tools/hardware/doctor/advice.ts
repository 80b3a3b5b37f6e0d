import type { BoardProfile } from "../../../boards/index.js";
import { lacksMemory, losesBytes, stallsOnTrickle, tooOld } from "../firmware.js";
import type { Findings } from "./examine.js";

export interface Advice {
  /** Stays the same between releases, for scripts. */
  id: string;
  text: string;
}

/** What an owner should know about a module as it is set now. */
export function advise({ firmware, baud, settings, unread }: Findings): Advice[] {
  const {
    mode,
    pairing,
    passkey,
    role,
    autoStart,
    autoSleep,
    flowControl,
    parity,
    whiteList,
    advertisingType,
    battery,
  } = settings;
  const failed = Object.keys(unread).filter((name) => unread[name] !== "UNSUPPORTED");
  const rules: Record<string, string | false> = {
    "remote-commands":
      mode !== undefined &&
      mode !== "transparent" &&
      `In mode "${mode}" any peer can read the passkey and change settings. The driver sets "transparent" at start-up, unless you name a mode.`,
    "no-pairing":
      pairing === "none" && 'Any phone in range can connect. Set pairing to "bond" and a passkey if that matters.',
    "factory-passkey":
      (passkey === "000000" || passkey === "123456") &&
      pairing !== "none" &&
      `The passkey ${passkey} is a factory's. Set your own.`,
    clone:
      !firmware.startsWith("HM") && "This is a clone. It passes data, but lacks PIO, remote control and many settings.",
    central:
      role === "central" && 'A central does not advertise, so phones cannot see it. Set role to "peripheral" for that.',
    "no-auto-start":
      autoStart === false &&
      role !== "central" &&
      "It does not advertise until start() is called. Set autoStart to true.",
    "auto-sleep":
      autoSleep === true && "It sleeps at power-on, and may ignore a terminal's first commands. The driver wakes it.",
    "flow-control":
      flowControl === true && "It expects RTS and CTS, which the driver does not drive. Set flowControl to false.",
    restricted:
      (whiteList === true || (advertisingType ?? "connectable") !== "connectable") &&
      "Not every phone can connect: see whiteList and advertisingType.",
    line:
      (baud !== 9600 || (parity ?? "none") !== "none") &&
      `Pass baud: ${baud} to connect, and any parity in its settings, to spare a search at each start.`,
    "low-supply":
      typeof battery === "number" && battery < 20 && `Its supply is at ${battery}%. It needs a steady 3.3 V.`,
    unreliable: failed.length > 0 && `It gave no good answer for ${failed.join(", ")}. Check its wires and its supply.`,
  };
  return listOf(rules);
}

/** What an owner should know about the board that the module is behind. */
export function adviseOnBoard(board: BoardProfile, version: string, radiosOn: boolean, blocks = 0): Advice[] {
  return listOf({
    "open-board":
      radiosOn &&
      "The board's own Bluetooth or WiFi is on. Unless its script calls Serial1.setConsole(true), anyone in range gets the JavaScript prompt. The ready apps do, and turn both off.",
    "low-memory": lacksMemory(board, blocks),
    "old-espruino": tooOld(version),
    "lost-bytes": losesBytes(board, version),
    "console-trickle": stallsOnTrickle(board, version),
  });
}

function listOf(rules: Record<string, string | false | undefined>): Advice[] {
  return Object.entries(rules).flatMap(([id, text]) => (text ? { id, text } : []));
}
