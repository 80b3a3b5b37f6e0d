// Has the browser keep the page, and offers a newer one when that is whole. service-worker.ts is the other end.
import { byId } from "./elements.js";

let waiting: ServiceWorker | null = null;
let isBusy = false;

function show(): void {
  byId("newer").hidden = !waiting || isBusy;
}

/** A reload would end a link or an update, so it is not offered during one. */
export function holdReload(hold: boolean): void {
  isBusy = hold;
  show();
}

export async function keepForOffline(): Promise<void> {
  const workers = navigator.serviceWorker;
  const registration = await workers.register("service-worker.js", { updateViaCache: "none" });
  const check = () => {
    // The first worker replaces none, and so does not wait.
    if (registration.waiting && registration.active) waiting = registration.waiting;
    show();
  };
  const watch = () => registration.installing?.addEventListener("statechange", check);
  registration.addEventListener("updatefound", watch);
  watch();
  check();

  byId("reload").onclick = () => {
    // Another tab may have let it take over already.
    if (!registration.waiting) return location.reload();
    const worker = registration.waiting;
    worker.addEventListener("statechange", () => worker.state === "activated" && location.reload());
    worker.postMessage("take over");
  };
  // An installed page is seldom loaded afresh.
  const update = () => void (document.hidden || registration.update().catch(() => {}));
  document.addEventListener("visibilitychange", update);
  addEventListener("online", update);
}
