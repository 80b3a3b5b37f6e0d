// `npm run bench [PART[:TEXT] …]` prints the figures of docs/figures.md, and fails if one is worse than it may be.
// With TEXT, a part runs only the cases whose names hold it.
import { messageOf } from "../../tools/user-error.js";
import { appCases } from "./apps.js";
import { asyncCases } from "./async.js";
import { driverCases } from "./calls.js";
import { closeAll, whatIsMissing } from "./chips.js";
import { deviceCases } from "./device.js";
import { esp32Cases } from "./esp32.js";
import { type Case, fails, type Figure, tableOf, withUnit, worstOf } from "./figure.js";
import { gatewayCases, largeGatewayCases } from "./gateway.js";
import { beaconCases, bridgeCases, burstCases, consoleCases } from "./losses.js";
import { pageCases } from "./page.js";
import { sensorCases } from "./sensor.js";
import { sizeCases } from "./sizes.js";
import { backlogCases, batteryCases, bootCases, levelCases, receiveCases, sendCases } from "./speed.js";
import { type Target, TARGETS } from "./targets.js";
import { untidyLogCases } from "./untidy-logs.js";
import { inARowCases, updateCases } from "./updates.js";

const ON_FIRMWARE: Record<string, Case[]> = {
  apps: appCases,
  driver: driverCases,
  async: asyncCases,
  device: deviceCases,
  updates: updateCases,
  "updates-in-a-row": inARowCases,
  esp32: esp32Cases,
  receive: receiveCases,
  send: sendCases,
  bridge: bridgeCases,
  battery: batteryCases,
  boot: bootCases,
  backlog: backlogCases,
  untidy: untidyLogCases,
  burst: burstCases,
  console: consoleCases,
  beacons: beaconCases,
  level: levelCases,
};
const PARTS: Record<string, Case[]> = {
  ...ON_FIRMWARE,
  size: sizeCases,
  sensor: sensorCases,
  gateway: gatewayCases,
  page: pageCases,
};
// Twenty updates take the emulator about eight minutes, so they run only when they are named.
const USUAL = Object.keys(PARTS).filter((part) => part !== "updates-in-a-row");
// It takes minutes and gigabytes, so it runs only when it is named.
PARTS["gateway-large"] = largeGatewayCases;

function refuse(message: string): never {
  console.error(message);
  process.exit(2);
}

function choose(request: string): [part: string, cases: Case[]] {
  const [part, text = ""] = request.split(/:(.*)/);
  if (!Object.hasOwn(PARTS, part)) refuse(`unknown part "${part}"; choose from ${Object.keys(PARTS).join(", ")}`);
  const cases = PARTS[part].filter(({ name }) => name.includes(text));
  if (!cases.length)
    refuse(`${part} has no case "${text}"; it has:\n${PARTS[part].map(({ name }) => name).join("\n")}`);
  return [part, cases];
}

const asked = process.argv.slice(2);
const figures: Figure[] = [];
const failures: string[] = [];

for (const [part, cases] of (asked.length ? asked : USUAL).map(choose)) {
  const missing = part in ON_FIRMWARE && whatIsMissing();
  if (missing) console.log(`${part} is skipped: ${missing}`);
  for (const { name, run } of missing ? [] : cases) {
    try {
      const from = part in ON_FIRMWARE ? name : undefined;
      const found = (await run()).map(([target, value, at]) => ({ target, value, from: at ? `${from}: ${at}` : from }));
      figures.push(...found);
      for (const title of from ? new Set(found.map((figure) => figure.from)) : []) {
        const values = worstOf(found.filter((figure) => figure.from === title)).map(withUnit);
        console.log(`${part}: ${title}: ${values.join(", ")}`);
      }
    } catch (error) {
      failures.push(`${part}: ${name}: ${messageOf(error)}`);
      console.log(`${part}: ${name}: FAILED`);
    } finally {
      closeAll();
    }
  }
}

const order: Target[] = Object.values(TARGETS);
const rank = ({ target }: Figure) => (order.includes(target) ? order.indexOf(target) : order.length);
const worst = worstOf(figures).sort((one, other) => rank(one) - rank(other));
if (worst.length) console.log(`\n${tableOf(worst)}`);
for (const figure of worst.filter(fails)) {
  const { name, missed, reach } = figure.target;
  failures.push(`${name} is ${withUnit(figure)}, which is worse than ${missed ?? reach}`);
}
if (failures.length) console.error(`\n${failures.join("\n")}`);
process.exitCode = failures.length ? 1 : 0;
