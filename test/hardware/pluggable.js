import { once } from "node:events";
import { createServer } from "node:net";

/** Serves a board's console on a loopback port that can vanish, as a USB port does, and come back. */
export async function servePluggable(board) {
  const terminal = board.port(board.profile.console);
  let client;
  const server = createServer((socket) => {
    client = socket.setEncoding("latin1").setNoDelay();
    socket.on("data", (text) => terminal.write(text)).on("error", () => {});
  });
  terminal.on("data", (text) => client?.writable && client.write(text, "latin1"));
  await once(server.listen(0, "127.0.0.1"), "listening");
  const { port } = server.address();
  return {
    port: `tcp://127.0.0.1:${port}`,
    open: () => server.listening || server.listen(port, "127.0.0.1"),
    close() {
      server.close();
      client?.destroy();
    },
  };
}
