// A real Mosquitto on loopback, and everything that it is sent.
import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync, writeFileSync } from "node:fs";
import { connect, createServer } from "node:net";
import { userInfo } from "node:os";
import { delimiter, join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import mqtt from "mqtt";
import { folderWith } from "../../support/command.js";

export function findProgram(name) {
  const folders = [...process.env.PATH.split(delimiter), "/usr/sbin"];
  return folders.map((folder) => join(folder, name)).find(existsSync);
}

const MOSQUITTO = findProgram("mosquitto");

/** A suite that needs Mosquitto, and says so where there is none. */
export function describeWithBroker(title, suite) {
  return describe(title, MOSQUITTO ? suite : () => it("skipped: mosquitto is not installed"));
}

/** Waits for something that another process does. It gives up before the test does, so that the test can tidy up. */
export async function eventually(predicate, limitMs = 50_000) {
  for (const end = performance.now() + limitMs; performance.now() < end; await sleep(10)) {
    const value = await predicate();
    if (value) return value;
  }
  throw new Error(`waited in vain for ${predicate}`);
}

async function listen(server) {
  await once(server.listen(0, "127.0.0.1"), "listening");
  return server.address().port;
}

async function freePort() {
  const server = createServer();
  return listen(server).finally(() => server.close());
}

/** A listener that takes only this user, and only TLS unless it is `plain`. Gives its lines of the configuration. */
function secureListener(folder, { user, password, plain }) {
  const run = (program, ...args) => execFileSync(findProgram(program), args, { cwd: folder, stdio: "ignore" });
  run("mosquitto_passwd", "-b", "-c", "passwords", user, password);
  if (plain) return ["password_file passwords"];
  const request = "req -x509 -newkey ec -pkeyopt ec_paramgen_curve:prime256v1 -nodes -keyout key.pem -out cert.pem";
  run("openssl", ...request.split(" "), "-subj", "/CN=test", "-addext", "subjectAltName=IP:127.0.0.1");
  return ["certfile cert.pem", "keyfile key.pem", "password_file passwords"];
}

/**
 * The gateway's `port` is a relay that opens only once the test has subscribed, so `messages` misses nothing that the
 * broker has confirmed. It is down until `start`, and forgets what it retained when it is killed.
 * With `confirmMs`, the relay passes on one confirmation in so many milliseconds.
 */
export async function addBroker({ login, qos = 1, confirmMs } = {}) {
  const folder = folderWith();
  const access = login ? secureListener(folder, login) : ["allow_anonymous true"];
  let child, subscriber, target;
  const relay = createServer((socket) => {
    socket.on("error", () => {});
    if (!target) return socket.destroy();
    const onward = connect({ port: target, host: "127.0.0.1", noDelay: true }).on("error", () => {});
    socket.setNoDelay().pipe(onward);
    if (!confirmMs) onward.pipe(socket);
    const pacer = confirmMs && setInterval(() => socket.write(onward.read(4) ?? onward.read() ?? ""), confirmMs);
    socket.on("close", () => clearInterval(pacer));
    socket.on("close", () => onward.destroy());
    onward.on("close", () => socket.destroy());
  });
  const port = await listen(relay);

  const broker = {
    port,
    url: `mqtt://127.0.0.1:${port}`,
    certificate: join(folder, "cert.pem"),
    messages: [],
    on: (pattern) => broker.messages.filter(({ topic }) => pattern.test(topic)),
    /** What a subscriber that came now would be told. */
    retained: new Map(),
    async start() {
      const [forTest, forGateway] = [await freePort(), await freePort()];
      const lines = [
        ...[`user ${userInfo().username}`, "per_listener_settings true", "set_tcp_nodelay true"],
        ...[`listener ${forTest} 127.0.0.1`, "allow_anonymous true", `listener ${forGateway} 127.0.0.1`, ...access],
      ];
      writeFileSync(join(folder, "mosquitto.conf"), lines.join("\n") + "\n");
      child = spawn(MOSQUITTO, ["-c", "mosquitto.conf"], { cwd: folder, stdio: "ignore" });
      const options = { protocolVersion: 5, reconnectPeriod: 0 };
      const subscribe = () => mqtt.connectAsync(`mqtt://127.0.0.1:${forTest}`, options, false).catch(() => {});
      subscriber = await eventually(subscribe);
      subscriber.on("message", (topic, bytes, packet) => {
        const payload = bytes.toString();
        broker.messages.push({ topic, payload, qos: packet.qos, retain: packet.retain });
        if (packet.retain && payload) broker.retained.set(topic, payload);
        else if (packet.retain) broker.retained.delete(topic);
      });
      await subscriber.subscribeAsync("#", { qos, rap: true });
      target = forGateway;
      return broker;
    },
    publish: (topic, payload, options) => subscriber.publishAsync(topic, payload, { qos: 1, ...options }),
    async kill() {
      if (!target) return;
      target = undefined;
      const closed = new Promise((resolve) => subscriber.once("close", resolve));
      child.kill("SIGKILL");
      await closed;
      broker.retained.clear();
    },
    async close() {
      relay.close();
      await broker.kill();
    },
  };
  return broker;
}
