// Installs the package outside the checkout, from `npm pack` and from a git URL, and follows a new user's first steps.
// From the tarball it also weighs the install and runs every command.
import assert from "node:assert/strict";
import { execFileSync, spawnSync } from "node:child_process";
import * as fs from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";

const MOST_PACKAGES = 200;
const MOST_MEGABYTES = 120;
/** The only package with an install script. It finds or compiles the driver for serial ports. */
const SERIAL_DRIVER = "@serialport/bindings-cpp";

const root = fileURLToPath(new URL("..", import.meta.url));
const scratch = fs.mkdtempSync(join(tmpdir(), "hm10-installs-"));
process.on("exit", () => fs.rmSync(scratch, { recursive: true, force: true }));
/** The dependencies are installed once. Each later install starts from them, so npm has only the package to fetch. */
const dependencies = join(scratch, "dependencies");
Object.assign(process.env, { npm_config_audit: "false", npm_config_fund: "false", npm_config_prefer_offline: "true" });

/** Gives all that npm printed. It is started through Node, because on Windows `npm` is a script for the shell. */
function npm(cwd, ...args) {
  assert.ok(process.env.npm_execpath, "start this with: npm run test:installs");
  const command = [process.env.npm_execpath, "--loglevel=warn", ...args];
  const { status, stdout, stderr } = spawnSync(process.execPath, command, { cwd, encoding: "utf8" });
  assert.equal(status, 0, `npm ${args.join(" ")} failed:\n${stdout}${stderr}`);
  return stdout + stderr;
}

function installInto(name, source) {
  console.log(`== Installed from ${name}`);
  const folder = join(scratch, name);
  fs.mkdirSync(folder);
  fs.writeFileSync(join(folder, "package.json"), '{ "private": true }');
  if (fs.existsSync(dependencies)) fs.renameSync(dependencies, join(folder, "node_modules"));
  npm(folder, "install", source);
  return folder;
}

/** The size is that on the disk, as `du` counts it. */
function checkWeight(folder) {
  const modules = join(folder, "node_modules");
  const packages = Object.entries(JSON.parse(fs.readFileSync(join(modules, ".package-lock.json"), "utf8")).packages);
  const files = fs.readdirSync(modules, { recursive: true }).map((name) => fs.lstatSync(join(modules, name)));
  const megabytes = files.reduce((sum, { size, blocks }) => sum + Math.max(size, 512 * blocks), 0) / 1e6;
  console.log(`${packages.length} packages, ${megabytes.toFixed(1)} MB`);
  assert.ok(packages.length <= MOST_PACKAGES, `an install may have at most ${MOST_PACKAGES} packages`);
  assert.ok(megabytes <= MOST_MEGABYTES, `an install may take at most ${MOST_MEGABYTES} MB`);
  const withScripts = packages.filter(([, { hasInstallScript }]) => hasInstallScript).map(([path]) => path);
  assert.deepEqual(withScripts, [`node_modules/${SERIAL_DRIVER}`], "npm warns of every install script");
  assert.match(fs.readFileSync(join(modules, "espruino-hm10/dist/espruino-tools/LICENSE"), "utf8"), /Apache License/);
}

function followFirstSteps(folder) {
  const hm10 = (...args) => npm(folder, "exec", "--no", "--", "hm10", ...args);
  hm10("build", "bridge", "--board", "esp32");
  hm10("init", "my device", "--board", "pico");
  const project = join(folder, "my device");
  const modules = join(project, "node_modules");
  fs.renameSync(join(folder, "node_modules"), modules);
  assert.doesNotMatch(npm(project, "install"), /install.scripts?/i);
  npm(project, "run", "build");
  assert.match(npm(project, "start", "--", "--call", "led true"), /result +true/);
  npm(project, "test");
  for (const name of ["espruino-hm10", ".bin/hm10"]) fs.rmSync(join(modules, name), { recursive: true, force: true });
  fs.renameSync(modules, dependencies);
}

/** A repository of the files as they are, whether committed or not. */
function copyRepository() {
  const copy = join(scratch, "repository");
  const git = (cwd, ...args) => execFileSync("git", args, { cwd, encoding: "utf8" });
  for (const name of git(root, "ls-files", "-z", "--cached", "--others", "--exclude-standard").split("\0"))
    if (name && fs.existsSync(join(root, name))) fs.cpSync(join(root, name), join(copy, name));
  git(copy, "init", "--quiet");
  git(copy, "add", "--all");
  git(copy, "-c", "user.name=ci", "-c", "user.email=ci@localhost", "commit", "--message", "Check the install");
  return `git+${pathToFileURL(copy)}`;
}

npm(root, "pack", "--pack-destination", scratch);
const [tarball] = fs.readdirSync(scratch);
const installed = installInto("tarball", join(scratch, tarball));
checkWeight(installed);
// It runs from there, so that what it imports is the installed package.
fs.copyFileSync(join(root, ".ci", "every-command.mjs"), join(installed, "every-command.mjs"));
execFileSync(process.execPath, ["every-command.mjs"], { cwd: installed, stdio: "inherit" });
followFirstSteps(installed);

followFirstSteps(installInto("git", copyRepository()));
