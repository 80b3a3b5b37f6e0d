// The usage analysis finds out what an app asks of the driver. Wherever it cannot follow a value, it assumes that the app
// may ask for anything.
import { type NodePath, types as t } from "@babel/core";
import { parseProgram } from "../language/babel.js";
import { type Call, callsOf, isWritten, memberName, usesOf } from "./flow.js";
import { Given, textsOf } from "./given.js";

/** A list of names. It is undefined if any name is possible. */
export type Names = string[] | undefined;

export interface Usage {
  /** The members that the app reaches of what each function of the driver gives. */
  members: Map<string, Names>;
  /** The places beyond which a radio cannot be followed. Each of them forces the whole driver into the script. */
  lostAt: t.Node[];
  /** The options that some `connect` is given. */
  options: Names;
  /** The arguments of every `connect`, if all are constants, pins and ports. */
  connects?: unknown[][];
  /** The events that it listens for. */
  events: Names;
  /** The settings that it reads, and those that it writes. */
  read: Names;
  written: Names;
  /** Those of the `settings` option. */
  atStartUp: Names;
  /** Whether a central's `connect` may get its third argument. */
  opensPipes: boolean;
  /** Whether it asks if the module has been reset. */
  countsResets: boolean;
  /** Whether it may call `advertise`. */
  advertises: boolean;
}

/** The settings that a function of the driver writes of its own accord. */
export const OWN_SETTINGS: Record<string, string[]> = {
  beacon: ["role", "beacon", "autoStart", "beaconUuid", "beaconMajor", "beaconMinor", "beaconPower"],
};

/** Functions inside the driver through which `src/sensor/` hands it a radio, or the names of settings. */
const USED_BY_THE_NODE = ["coreOf", "applySettings", "takeReset"];

/** All the lists as one, or undefined if one of them is. */
function join<Item>(lists: (Item[] | undefined)[]): Item[] | undefined {
  return lists.includes(undefined) ? undefined : (lists.flat() as Item[]);
}

/** What the analysis must know of the driver. */
export interface Surface {
  /** The file that exports its functions, and their names. */
  index: string;
  exported: string[];
  /** The members of what each function gives. */
  offered: Map<string, string[]>;
}

/** @param code The app's own code as one module, which imports nothing but the library. */
export function analyseUsage(code: string, surface: Surface): Usage {
  const { offered } = surface;
  const lostAt = new Set<t.Node>();
  const imports = importsOf(parseProgram(code, "module"), surface, lostAt);
  for (const { members, escapes } of (imports?.get("connect") ?? []).map(usesOf))
    for (const { node } of [...members, ...escapes]) lostAt.add(node);
  const callsTo = (name: string) => imports && join((imports.get(name) ?? []).map(callsOf));
  const driverCalls = [...(imports?.values() ?? [])].flat().flatMap((place) => usesOf(place).calls);

  /** Every access to a member of what a function gives. A member of the same name, as `pio` of a remote, gives it too. */
  function accessesOf(maker: string): NodePath[] | undefined {
    const holders = [...offered].filter(([, names]) => maker !== "connect" && names.includes(maker));
    const values = join<NodePath>([callsTo(maker), ...holders.map(([holder]) => accessesTo(holder, maker))]);
    const uses = values?.map(usesOf);
    if (!uses) return undefined;
    const escapes = uses
      .flatMap((use) => use.escapes)
      .filter((place) => !driverCalls.includes(place.parentPath as Call));
    const accesses = uses.flatMap(({ members }) => members);
    // An inherited method such as `clone`, or the app's own, gets the object as `this`.
    const hides = (access: NodePath) => {
      const name = memberName(access.node);
      return !name || isWritten(access) || (access.key === "callee" && !offered.get(maker)!.includes(name));
    };
    const losses = [...escapes, ...accesses.filter(hides)];
    if (maker === "connect") for (const { node } of losses) lostAt.add(node);
    return losses.length > 0 ? undefined : accesses;
  }
  const accessesTo = (maker: string, name: string) =>
    accessesOf(maker)?.filter(({ node }) => memberName(node) === name);
  const methodCalls = (name: string) => {
    const makers = [...offered.keys()].filter((maker) => offered.get(maker)!.includes(name));
    const accesses = join(makers.map((maker) => accessesTo(maker, name)));
    return accesses && join(accesses.map(callsOf));
  };

  const [connects, configures, applies] = [callsTo("connect"), methodCalls("configure"), callsTo("applySettings")];
  const given = new Given([connects, configures, applies].flatMap((calls) => calls ?? []));
  const argument = (place: number) => (call: Call) => call.get("arguments")[place];
  const namesIn = (calls: Call[] | undefined) => calls && join(calls.map(argument(0)).map(textsOf));
  const keysOf = (objects: NodePath[] | undefined): Names => {
    const keys = objects && given.keys(objects);
    return keys && [...keys.keys()];
  };
  const options = connects && given.keys(connects.map(argument(1)));
  const constants = connects?.map((call) => [0, 1].map((place) => given.data(argument(place)(call))));

  const atStartUp = keysOf(options && (options.get("settings") ?? []));
  const namesReached = (maker: string) => accessesOf(maker)?.map(({ node }) => memberName(node)!);
  return {
    members: new Map([...offered.keys()].map((maker) => [maker, namesReached(maker)])),
    lostAt: [...lostAt],
    options: options && [...options.keys()],
    connects: constants?.flat().every(Boolean) ? constants.map((list) => list.map((data) => data!.value)) : undefined,
    events: join(["on", "addListener"].map((name) => namesIn(methodCalls(name)))),
    atStartUp,
    read: namesIn(methodCalls("get")),
    written: join([
      namesIn(methodCalls("set")),
      keysOf(configures?.map(argument(0))),
      keysOf(applies?.map(argument(1))),
      atStartUp,
      ...Object.entries(OWN_SETTINGS).map(([name, settings]) => (!imports || imports.has(name) ? settings : [])),
    ]),
    opensPipes: methodCalls("connect")?.some(argument(2)) ?? true,
    countsResets: imports?.has("takeReset") ?? true,
    advertises: imports?.has("advertise") ?? true,
  };
}

/** Each place where the app names an export of the driver, or undefined if it could take any. */
function importsOf(
  program: NodePath<t.Program>,
  { index, exported }: Surface,
  lostAt: Set<t.Node>,
): Map<string, NodePath[]> | undefined {
  const imports = new Map<string, NodePath[]>();
  const add = (name: string, places: NodePath[]) => imports.set(name, [...(imports.get(name) ?? []), ...places]);
  for (const { path, referencePaths } of Object.values(program.scope.bindings)) {
    if (path.isImportSpecifier()) {
      // A compiled ready app imports each function from the file that declares it.
      const { name } = path.node.imported as t.Identifier;
      if (exported.includes(name) || USED_BY_THE_NODE.includes(name)) add(name, referencePaths);
    } else if (t.isImportDeclaration(path.parent) && path.parent.source.value === index) {
      for (const { members, escapes } of referencePaths.map(usesOf)) {
        const [loss] = [...escapes, ...members.filter(({ node }) => !memberName(node))];
        if (loss) return void lostAt.add(loss.node);
        for (const access of members) add(memberName(access.node)!, [access]);
      }
    }
  }
  return imports;
}
