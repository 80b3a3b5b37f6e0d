// Serves the page from a cache, so that it opens with no network. A version is used only once all of it has arrived.

/** The build writes these in. The page itself holds the version, and each other file has its hash here. */
declare const VERSION: string;
declare const INTEGRITY: Record<string, string>;

interface WorkerEvent extends Event {
  request: Request;
  waitUntil(work: Promise<unknown>): void;
  respondWith(response: Promise<Response>): void;
}

// The page is compiled with a window's types, which cannot be mixed with a worker's.
const worker = self as unknown as {
  registration: ServiceWorkerRegistration;
  clients: { claim(): Promise<void> };
  skipWaiting(): Promise<void>;
  addEventListener(name: string, listener: (event: WorkerEvent) => void): void;
};

const HOME = worker.registration.scope;
/** Copies of the page under other paths of the same host have caches of their own. */
const PREFIX = `hm10 ${HOME} `;
const CACHE = PREFIX + VERSION;
const FILES = new Map(Object.entries(INTEGRITY).map(([name, hash]) => [HOME + name, hash]));

/** A host that is half-way through a new upload, or a captive portal, makes this fail, and the old version stays. */
async function install(): Promise<void> {
  const home = await fetch(HOME, { cache: "reload" });
  // Some hosts add to the HTML, so it has no hash.
  if (!home.ok || home.redirected || !(await home.clone().text()).includes(VERSION))
    throw new Error("the host has another version of the page");
  const cache = await caches.open(CACHE);
  await cache.addAll([...FILES].map(([url, integrity]) => new Request(url, { integrity, cache: "reload" })));
  await cache.put(HOME, home);
}

async function activate(): Promise<void> {
  for (const name of await caches.keys()) if (name.startsWith(PREFIX) && name !== CACHE) await caches.delete(name);
  await worker.clients.claim();
}

worker.addEventListener("install", (event) => event.waitUntil(install()));
worker.addEventListener("activate", (event) => event.waitUntil(activate()));
worker.addEventListener("message", () => void worker.skipWaiting());
worker.addEventListener("fetch", (event) => {
  const url = event.request.url.replace(/[?#].*/, "").replace(/(?<=\/)index\.html$/, "");
  if (event.request.method !== "GET" || (url !== HOME && !FILES.has(url))) return;
  event.respondWith(
    caches.match(url, { cacheName: CACHE, ignoreVary: true }).then((kept) => kept ?? fetch(event.request)),
  );
});

export {};
