// Carries one browser's link to a simulated module. web/simulated-bluetooth.ts is the other end.
import type { IncomingMessage, ServerResponse } from "node:http";
import type { Module, Peer } from "../index.js";

const PACKET_BYTES = 20;
/** A real phone would not queue more than this either. */
const MOST_PENDING_BYTES = 4096;

export function listModules(modules: Module[], response: ServerResponse): void {
  const list = modules.map(({ address, active }) => ({
    id: address,
    name: active.NAME,
    service: Number(active.UUID ?? 0xffe0),
    characteristic: Number(active.CHAR ?? 0xffe1),
  }));
  response.writeHead(200, { "Content-Type": "application/json" }).end(JSON.stringify(list));
}

export function openStream(peer: Peer, modules: Module[], query: URLSearchParams, response: ServerResponse): void {
  const module = modules.find(({ address }) => address === query.get("id")) ?? modules[0];
  const send = (event: string, data: unknown) => response.write(`event: ${event}\ndata: ${JSON.stringify(data)}\n\n`);
  response.writeHead(200, { "Content-Type": "text/event-stream" });
  if (!peer.connect(module, query.has("unpaired") ? { passkey: "" } : {})) {
    send("refused", peer.refusal);
    return void response.end();
  }
  const onData = (packet: string) => {
    peer.received = "";
    send("message", packet);
  };
  let linked = true;
  const onEnd = () => {
    linked = false;
    peer.off("data", onData);
    peer.off("disconnect", onEnd);
    response.end();
  };
  peer.on("data", onData);
  peer.on("disconnect", onEnd);
  response.on("close", () => linked && peer.disconnect());
  send("linked", { paired: peer.paired });
}

export function takePacket(peer: Peer, request: IncomingMessage, response: ServerResponse): void {
  let packet = "";
  request.setEncoding("latin1").on("data", (text) => (packet = (packet + text).slice(0, PACKET_BYTES + 1)));
  request.on("end", () => {
    const taken = peer.connected && packet.length <= PACKET_BYTES && peer.pending < MOST_PENDING_BYTES;
    if (taken) peer.write(packet);
    response.writeHead(taken ? 204 : 409).end();
  });
}
