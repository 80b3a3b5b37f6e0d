import type { Link } from "../client/link.js";
import { counted } from "../client/text.js";
import { openLink } from "../client/web-bluetooth.js";
import { elements, showProblem } from "./elements.js";
import { onInterval, showHealth } from "./health.js";
import { History } from "./history.js";
import { Store } from "./store.js";
import { nameOf, visit } from "./visit.js";

const NO_BLUETOOTH =
  "This browser has no Web Bluetooth, so it cannot reach a node. Use Chrome or Edge on Android, Windows, macOS or ChromeOS.";
const NOT_SECURE = "Web Bluetooth works only on a page that is served over HTTPS or from localhost.";

let link: Link | undefined;

function showProgress(fetched: number, offered: number): void {
  Object.assign(elements.progress, { hidden: false, max: offered || 1, value: offered ? fetched : 1 });
  elements.backlog.textContent =
    fetched < offered
      ? `Fetching the backlog: ${fetched.toLocaleString("en")} of ${counted(offered, "reading")}`
      : "Up to date. New readings arrive as they are taken.";
}

function showLink(): void {
  elements.connect.textContent = link ? "Disconnect" : "Connect";
  elements.status.textContent = link ? `Connected to ${nameOf(link)}` : "Not connected";
  elements.backlog.textContent = link
    ? "Waiting for the node. One that is asleep can take half a minute."
    : "The node keeps whatever was not fetched.";
  elements.progress.hidden = true;
}

async function connect(store: Store, history: History): Promise<void> {
  showProblem("");
  // The chooser opens only in answer to a click, so nothing is awaited before it.
  const [opened, known] = await Promise.all([openLink(), store.logs()]);
  if (!opened) return;
  link = opened;
  showLink();
  // The browser is then less ready to evict what may be the only copy.
  void navigator.storage?.persist?.();
  let current: string | undefined;
  const fetching = visit(link, store, known, {
    onProgress: showProgress,
    onKept(entries) {
      const { log } = entries[entries.length - 1];
      if (log === current) history.add(entries);
      else history.show((current = log));
    },
    onHealth: showHealth,
    onProblem: showProblem,
    onEnd() {
      link = undefined;
      showLink();
      showHealth();
    },
  });
  onInterval((seconds) => fetching.changeInterval(seconds));
}

async function start(): Promise<void> {
  if (!navigator.bluetooth) showProblem(isSecureContext ? NO_BLUETOOTH : NOT_SECURE);
  const store = await Store.open();
  const history = new History(store);
  history.show();
  elements.connect.disabled = !navigator.bluetooth;
  elements.connect.onclick = async () => {
    if (link) return link.close();
    elements.connect.disabled = true;
    await connect(store, history).catch((error: Error) => showProblem(`Could not connect: ${error.message}`));
    elements.connect.disabled = false;
  };
}

start().catch((error: Error) => showProblem(`Cannot store readings: ${error.message}.`));
