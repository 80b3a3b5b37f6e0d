import { line } from "./parts.js";

const BUFFER_BYTES = 512;
const LONGEST_LINE = 232;
const LOG = "5eed01";

/**
 * A stand-in for a node that reports no health. It streams its whole backlog at the line's pace, fills its buffer ahead,
 * and cannot be slowed. With `napMs` it notices a link only at its next wake, as on an ESP32.
 */
export function addStreamingNode(simulation, address, readings, napMs = 0) {
  const module = simulation.addModule({ address });
  const terminal = simulation.addTerminal(module);
  const node = { module, acknowledged: 0 };
  let serving, sent, rewind, heard, waking;

  function nextLine() {
    if (rewind || sent < node.acknowledged) sent = node.acknowledged;
    if (rewind) {
      rewind = false;
      return line(`LOG 1 ${LOG} ${sent} ${readings.length} 1`);
    }
    const age = Math.floor(simulation.now / 1000) + readings.length - sent;
    return sent < readings.length && line(`${sent + 1} -${age} ${JSON.stringify(readings[sent++])}`);
  }

  let buffer = "";
  function fill() {
    for (let text; serving && BUFFER_BYTES - buffer.length >= LONGEST_LINE && (text = nextLine());) buffer += text;
  }
  function pump() {
    if (!buffer) fill();
    if (buffer) terminal.write(buffer.slice(0, 32));
    buffer = buffer.slice(32);
    waking = simulation.after(32_000 / 960, pump);
  }

  module.on("connect", () => {
    waking = simulation.after(napMs, () => {
      [serving, rewind, heard] = [true, true, ""];
      pump();
    });
  });
  module.on("disconnect", () => {
    [serving, buffer] = [false, ""];
    waking?.cancel();
  });
  terminal.on("data", (text) => {
    if (!serving) return;
    const lines = (heard + text).split("\n");
    heard = lines.pop();
    for (const received of lines) {
      const body = received.slice(0, -7);
      const [kind, log, sequence] = body.split(" ");
      if (line(body) !== `${received}\n`) continue;
      rewind ||= kind === "GET";
      if (log === LOG && +sequence <= readings.length) node.acknowledged = Math.max(node.acknowledged, +sequence);
      fill();
    }
  });
  return node;
}
