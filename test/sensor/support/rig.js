// Built scripts on virtual boards, and a phone that reads them.
import { fileURLToPath } from "node:url";
import { built } from "../../support/built.js";
import { bench, buildParts, crc32 } from "./parts.js";

export const MINUTE = 60_000;
export const HOUR = 60 * MINUTE;
/** The date when a simulation begins, in seconds. */
export const EPOCH = 1_800_000_000;

export const range = (first, last) => Array.from({ length: last - first + 1 }, (_, index) => first + index);
export const fileOf = (path) => fileURLToPath(new URL(`../../../${path}`, import.meta.url));

export const scriptOf = async (entry, board, config) => (await built({ entry, board, config })).saved;

/** A board on a battery, wired to a new module and running a script. */
export function addDevice(simulation, profile, script, moduleOptions, { usb = false, resetPin, clockError } = {}) {
  const module = simulation.addModule(moduleOptions);
  const board = simulation.addBoard({ profile, usb, clockError, traffic: false });
  board.wire(module, { statePin: true, resetPin });
  board.flash(script);
  return { board, module };
}

/** A peer that speaks the protocol, and remembers from link to link what it has kept. */
export async function phoneFor(simulation, { skewSeconds = 0, ...peerOptions } = {}) {
  const { createReader } = bench(await buildParts(["reader"]), "linux");
  const peer = simulation.addPeer({ rate: 900, ...peerOptions });
  const phone = { peer, entries: [], status: undefined, health: undefined, connect, visit };
  let reader;
  let polling;
  peer.on("data", (packet) => reader.receive(packet));
  peer.on("disconnect", () => polling.cancel());

  function connect(module, interval) {
    phone.status = phone.health = undefined;
    reader = createReader({
      crc32,
      now: () => EPOCH + simulation.now / 1000 + skewSeconds,
      send: (text) => peer.connected && peer.write(text),
      recall: (log) => phone.entries.findLast((entry) => entry.log === log)?.sequence ?? 0,
      onEntry(entry) {
        phone.entries.push(entry);
        reader.acknowledge(entry);
      },
      onStatus: (status) => (phone.status = status),
      onHealth: (health) => (phone.health = health),
    });
    const poll = () => {
      polling = simulation.after(2000, poll);
      reader.poll();
    };
    if (!peer.connect(module)) throw new Error(peer.refusal);
    poll();
    if (interval) reader.changeInterval(interval);
  }

  /** Fetches everything and leaves. */
  function visit(module, interval) {
    connect(module, interval);
    simulation.until(() => phone.status && phone.status.acknowledged === phone.status.newest, 11 * MINUTE);
    peer.disconnect();
    simulation.run(2000);
  }

  return phone;
}
