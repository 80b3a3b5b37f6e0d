import { join } from "node:path";
import { fileURLToPath } from "node:url";

/** The root of this package; this file runs from `dist/tools/`. */
export const packageRoot = fileURLToPath(new URL("../../", import.meta.url));

/** The driver and the ready apps as ES modules, which `npm run build` writes. */
export const libraryRoot = join(packageRoot, "dist", "lib");

/** The whole driver as one Espruino module. */
export const driverFile = join(packageRoot, "dist", "HM10.js");

/** A file of Espruino's tools. `npm run build` copies those that are used, so that an install needs no more of them. */
export const espruinoToolsFile = (name: string): string => join(packageRoot, "dist", "espruino-tools", name);
