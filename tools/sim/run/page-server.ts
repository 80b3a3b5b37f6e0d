import { once } from "node:events";
import { readdirSync, readFileSync } from "node:fs";
import { createServer } from "node:http";
import type { AddressInfo } from "node:net";
import { extname, join } from "node:path";
import { packageRoot } from "../../paths.js";
import type { Module, Peer } from "../index.js";
import { UserError } from "../../user-error.js";
import { listModules, openStream, takePacket } from "./page-link.js";

const TYPES: Record<string, string> = {
  ".html": "text/html",
  ".css": "text/css",
  ".js": "text/javascript",
  ".svg": "image/svg+xml",
  ".webmanifest": "application/manifest+json",
};
const SCRIPT = '<script type="module" src="page.js">';
const STAND_IN = '<script type="module" src="simulated-bluetooth.js"></script>';

export interface PageServer {
  url: string;
  close(): Promise<void>;
}

/** The built page, by path. */
function loadPage(): Map<string, string> {
  const folder = join(packageRoot, "dist", "web");
  const files = new Map(readdirSync(folder).map((name) => [`/${name}`, readFileSync(join(folder, name), "utf8")]));
  return files.set("/", files.get("/index.html")!.replace(SCRIPT, STAND_IN + SCRIPT));
}

/** Serves the page on loopback. At `/`, its Bluetooth is `peer`, and the devices in range are `inRange`. */
export async function servePage(peer: Peer, inRange: Module | Module[], port = 0): Promise<PageServer> {
  const modules = [inRange].flat();
  const files = loadPage();
  const server = createServer((request, response) => {
    const [path, query] = request.url!.split("?");
    const file = files.get(path);
    // Another site in the same browser must not reach the node, by a link or by a name that it points at loopback.
    const isLocal = /^(127\.0\.0\.1|localhost):\d+$/.test(request.headers.host ?? "");
    const isForeign = /^(cross|same)-site$/.test(request.headers["sec-fetch-site"] ?? "");
    if (!isLocal || (file === undefined && isForeign)) response.writeHead(403).end();
    else if (path === "/link" && request.method === "POST") takePacket(peer, request, response);
    else if (path === "/link") openStream(peer, modules, new URLSearchParams(query), response);
    else if (path === "/modules") listModules(modules, response);
    else if (file === undefined) response.writeHead(404).end();
    else {
      const type = TYPES[extname(path) || ".html"] ?? "text/plain";
      response.writeHead(200, { "Content-Type": `${type}; charset=utf-8` }).end(file);
    }
  });
  try {
    await once(server.listen(port, "127.0.0.1"), "listening");
  } catch (error) {
    throw new UserError(`cannot serve the page on port ${port}: ${(error as Error).message}`);
  }
  return {
    url: `http://127.0.0.1:${(server.address() as AddressInfo).port}/`,
    async close() {
      server.close().closeAllConnections();
      await once(server, "close");
    },
  };
}
