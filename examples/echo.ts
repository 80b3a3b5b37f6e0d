// Greets a phone that connects, and answers each line that it sends.
import { connect } from "espruino-hm10";
import { consolePort, name, options, port } from "espruino-hm10/board";

const LONGEST_LINE = 80;

// Otherwise an ESP32 gives its JavaScript prompt to anyone who links to its own Bluetooth or WiFi.
if (name === "esp32" || name === "esp32-c3") consolePort.setConsole(true);

const radio = connect(port, options);
let partLine = "";

function send(line: string): void {
  // `write` throws when the send buffer is full.
  if (line.length < radio.space) radio.write(line + "\n");
}

function answer(line: string): void {
  if (line === "uptime") send(`${Math.round(getTime() - startedAt)} s`);
  else send(`You said: ${line}`);
}

const startedAt = getTime();

radio.on("connect", () => send("Hello"));
radio.on("disconnect", () => {
  partLine = "";
  radio.discard();
});
radio.on("data", (text) => {
  // Data arrives in pieces, cut anywhere.
  const lines = (partLine + text).split("\n");
  partLine = lines.pop()!.slice(-LONGEST_LINE);
  for (const line of lines) answer(line.trim());
});
radio.on("error", (error) => {
  print(error.message);
  // The next call looks for the module again, and a failure comes back here.
  setTimeout(() => radio.ping().catch(() => {}), 5000);
});
