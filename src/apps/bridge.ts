// Passes bytes both ways between the radio and the host: the computer on the console's port, or a second UART.
import { config, consolePort, options, pollMs, port } from "espruino-hm10/board";
import { ignore } from "../flow";
import { connect } from "../index";
import { IS_ESP32 } from "../needs";
import { looksCut } from "../sensor/throttle";
import { freeBootPin } from "../uart/console";
import { createReceiver, type Receiver } from "../uart/receiver";
import { keepLinked } from "./bridge/dial";
import { watchForEscape } from "./bridge/escape";
import { listenFirst } from "./bridge/listen-first";
import { closeBoard } from "./close-board";
import { keepTrying } from "./keep-trying";

/** The console stays this long after a restart, so that the board can be flashed whatever the host sends. */
const BOOT_WINDOW_MS = 2000;
const XON = 17;
const XOFF = 19;

const bridge = config as {
  host: Serial;
  hostTx?: Pin;
  hostRx?: Pin;
  hostBaud?: number;
  hostPath?: string;
  flow: "none" | "xon";
  holdPin?: Pin;
  peer: string;
};
const host = bridge.host;
closeBoard(port);
const radio = connect(port, options);
// USB and a board that polls hand over whole packets, and can bring more in one batch than a port keeps.
const mayBatch = pollMs === 0 && host !== global.USB;
let fromHost: Receiver;
let lostToRadio = 0;
let lostToHost = 0;
let cutPolls = 0;
let holding = false;

function holdHost(hold: boolean): void {
  if (hold === holding) return;
  holding = hold;
  if (bridge.holdPin) digitalWrite(bridge.holdPin, hold);
  if (bridge.flow === "xon") host.write(hold ? XOFF : XON);
}

/** How much the firmware lost of such a chunk cannot be known, so `dropped` leaves it out. */
function countCut(data: string): void {
  if (IS_ESP32 && looksCut(data) && /^2v2[6-9]$/.test(process.version)) cutPolls++;
}

function toRadio(data: string): void {
  const fitting = data.substr(0, radio.space);
  lostToRadio += data.length - fitting.length;
  if (!fitting || !radio.write(fitting)) holdHost(true);
}

function toHost(data: string): void {
  if (IS_ESP32) countCut(data);
  // USB throws bytes away while no computer listens. Older firmware cannot tell.
  if (host === global.USB && host.isConnected && !host.isConnected()) lostToHost += data.length;
  else host.write(data);
}

function stats(): object {
  const counts = radio.stats;
  const all = { sent: counts.sent, received: counts.received, dropped: counts.dropped + lostToRadio + lostToHost };
  return IS_ESP32 && cutPolls ? Object.assign(all, { cutPolls }) : all;
}

function giveConsoleBack(): void {
  fromHost.detach();
  radio.removeListener("data", toHost);
  // Forced, so that it cannot fall back to the radio's port.
  host.setConsole(true);
  echo(true);
  print("hm10: the bridge has stopped", JSON.stringify(stats()));
}

function open(listener: (data: string) => void): void {
  fromHost = createReceiver(host, (data) => {
    if (IS_ESP32) countCut(data);
    listener(data);
    return mayBatch;
  });
  fromHost.listen();
  if (radio.available()) toHost(radio.read());
  radio.on("data", toHost);
}

radio.on("drain", () => holdHost(false));
radio.ready.catch(ignore);
if (bridge.peer) keepLinked(radio, bridge.peer);
else {
  listenFirst(radio);
  keepTrying(radio.ping);
}
global.bridgeStats = stats;
if (bridge.holdPin) digitalWrite(bridge.holdPin, false);

if (host === consolePort) {
  setTimeout(() => {
    // Otherwise the console tells the host where it has gone.
    echo(false);
    // On the console's port, byte 3 would be Ctrl-C.
    E.setConsole(null, { force: true });
    open(watchForEscape(toRadio, giveConsoleBack));
  }, BOOT_WINDOW_MS);
} else {
  // An unforced console moves to Serial1 when USB is unplugged, and the host may be there.
  consolePort.setConsole(true);
  host.setup(
    bridge.hostBaud || 9600,
    bridge.hostPath ? { path: bridge.hostPath } : { tx: bridge.hostTx, rx: bridge.hostRx },
  );
  freeBootPin(host);
  open(toRadio);
}
