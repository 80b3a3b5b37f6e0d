// A gateway, a real broker and simulated apps, as in a home.
import { setUpBench } from "espruino-hm10/build";
import { toAddress } from "../../../dist/tools/gateway/configuration.js";
import { built } from "../../support/built.js";
import { addBroker, eventually } from "./broker.js";
import { digitsOf, gatewayRig } from "./rig.js";

export const KEY = "000102030405060708090a0b0c0d0e0f";

export async function homeRig() {
  const rig = await gatewayRig({ model: "V609" });
  const { simulation } = rig;
  const broker = await (await addBroker()).start();
  let gateway;
  return Object.assign(rig, {
    broker,
    /** A Pico that runs this app. */
    async addApp(entry, standIns) {
      const result = await built({ entry, board: "pico", config: { statePin: true }, key: KEY });
      const { board, module } = setUpBench(result.setup, { simulation, standIns });
      board.install(result);
      simulation.run(10_000);
      const node = toAddress(module.address);
      const topicOf = (leaf) => `hm10/${digitsOf(node)}/${leaf}`;
      const statesOn = (leaf) =>
        broker.messages.filter(({ topic }) => topic === topicOf(leaf)).map(({ payload }) => JSON.parse(payload));
      const set = (name, payload, options) => broker.publish(topicOf(`set/${name}`), payload, options);
      return { board, module, node, topicOf, statesOn, set };
    },
    /** Starts a gateway, and waits until it is online and has visited each node once. */
    async open(saved, { key = KEY, speed } = {}) {
      const [said, statuses] = [rig.lines.length, broker.on(/status$/).length];
      gateway = rig.start({ mqtt: broker.url, pauseSeconds: 86400, ...saved }, false, { key, speed });
      const isVisited = (node) =>
        rig.lines.slice(said).some((line) => RegExp(`^${node}.*( in \\S+ s|failed)`).test(line));
      await eventually(() => broker.on(/status$/).length > statuses && saved.nodes.every(isVisited));
    },
    async stop() {
      await gateway?.stop();
      gateway = undefined;
      await eventually(() => broker.on(/status$/).at(-1)?.payload !== "online");
    },
    close: () => rig.stop().finally(broker.close),
  });
}
