// Lazy creation. A function holds about seven blocks of memory for as long as it exists, though its code stays in flash.
// So the library's seldom-called functions are not kept. One that is only handed on is created where it is needed, the
// others are merged into groups, and one that only runs at the start is deleted afterwards.
import { type NodePath, types as t } from "@babel/core";
import type MagicString from "magic-string";
import { bindingOf, memberName, usesOf } from "./flow.js";
import { mergeFunctions, type TopFunction, topFunctionsOf } from "./merge.js";
import type { Origin, OriginOf } from "./origins.js";

/** Files of `src/`, and folders. No byte of payload runs through these, and little of a plain command. */
export const SELDOM_CALLED = [
  "errors flow stats at/dialect at/dialect-central at/dialect-gatt at/notices at/records",
  "radio/advertise radio/advertisements radio/beacon radio/cached-configuration radio/central radio/configure radio/gatt",
  "radio/hang-up radio/hibernate radio/in-link radio/line radio/options radio/peer radio/pio radio/pipe",
  "radio/radio radio/remote radio/restart radio/scan radio/search radio/start-up uart/console",
  "apps/ device/ sensor/",
].flatMap((line) => line.split(" "));

/** Single functions of other files. A test checks that these lists name what exists. */
export const SELDOM_CALLED_FUNCTIONS = [
  "createPump createQueue createRing discard unsubscribeAll",
  "badReply closedError linkError timeOut",
  "asSettings askFreely checkHex checkSettings encode findChanges",
  "inPairsPause wakeAndSayAt wakeText noteFailure greet drop isByte nextStart",
].flatMap((line) => line.split(" "));

/** Files within the folders above whose functions run for every record or every byte. */
export const OFTEN_CALLED = ["device/hmac", "device/records", "sensor/clock", "sensor/sender"];

/** A device that has no log writes few records, and gives its module commands only when it checks it. */
export const SELDOM_IN_A_DEVICE = "at/access at/channel at/codec at/steps radio/transmit device/records".split(" ");

/** These neither compare a function that they are given, nor give it to code that does. */
const INCURIOUS = /^(then|catch|concat|push|unshift|map|filter|forEach|every|some|sort|set(Timeout|Interval|Watch))$/;

/**
 * No two variables of the minified program may share a name, because code moves from one scope to another.
 *
 * @param mostCostBytes A function is not merged if that would add more than this to the script.
 */
export function createLazily(
  text: MagicString,
  program: NodePath<t.Program>,
  originOf: OriginOf,
  groupBytes: number,
  mostCostBytes = Infinity,
): void {
  const functions = topFunctionsOf(program, text.original).filter(({ name }) => originOf(name));
  const spent = functions.filter(({ uses }) => runsOnlyAtStart(uses));
  const isFrom = (folder: string) => functions.some(({ name }) => originOf(name)!.file.startsWith(folder));
  const alsoSeldom = isFrom("device/requests") && !isFrom("sensor/") ? SELDOM_IN_A_DEVICE : [];
  const isSeldom = (origin: Origin) => isSeldomCalled(origin) || alsoSeldom.includes(origin.file);
  const seldom = functions.filter(
    (one) => !spent.includes(one) && isSeldom(originOf(one.name)!) && !needsIdentity(one.value),
  );
  const handedOn = seldom.filter(fitsInPlace);
  for (const one of handedOn) moveToUse(text, one);
  mergeFunctions(
    text,
    seldom.filter((one) => !handedOn.includes(one) && costOfMerging(one) <= mostCostBytes),
    groupBytes,
  );
  if (spent.length > 0) text.append(spent.map(({ name }) => `delete ${name.name}`).join());
}

/** Whether a function has one call, which has been made by the time that the script's top level ends. */
function runsOnlyAtStart([use, ...others]: NodePath[]): boolean {
  if (!use || others.length > 0 || use.key !== "callee") return false;
  const caller = use.getFunctionParent();
  if (!caller) return !use.findParent((outer) => outer.isClass());
  const holder = caller.parentPath;
  return runsOnlyAtStart(holder.isVariableDeclarator() ? bindingOf(holder.get("id"))!.referencePaths : [caller]);
}

function isSeldomCalled(origin: Origin): boolean {
  if (SELDOM_CALLED_FUNCTIONS.includes(origin.name!)) return true;
  const holdsIt = (entry: string) => (entry.endsWith("/") ? origin.file.startsWith(entry) : origin.file === entry);
  return SELDOM_CALLED.some(holdsIt) && !OFTEN_CALLED.includes(origin.file);
}

/**
 * Each use of a lazily created function gives a new object. That would break the queue, which finds a step by `includes`,
 * and the removal of a listener. So a function stays as it is if it may be compared, or be given a member.
 */
function needsIdentity(value: NodePath): boolean {
  const { members, comparisons, escapes } = usesOf(value);
  const mayBeCompared = ({ listKey, parent }: NodePath) => {
    if (listKey !== "arguments") return t.isSwitchCase(parent) || t.isSwitchStatement(parent);
    const { callee } = parent as t.CallExpression;
    return !INCURIOUS.test(t.isIdentifier(callee) ? callee.name : (memberName(callee) ?? ""));
  };
  return comparisons.length + members.length > 0 || escapes.some(mayBeCompared);
}

/** Whether a function is only handed on, in one place. Its own closures would take more memory there, so it has none. */
function fitsInPlace({ uses, value }: TopFunction): boolean {
  let hasClosure = false;
  t.traverseFast(value.node.body, (node) => void (hasClosure ||= t.isFunction(node)));
  return uses.length === 1 && uses[0].key !== "callee" && !hasClosure;
}

/** A merged function takes two more bytes at each call, and nine wherever it is handed on. */
function costOfMerging({ uses }: TopFunction): number {
  return uses.reduce((bytes, { key }) => bytes + (key === "callee" ? 2 : 9), 0);
}

function moveToUse(text: MagicString, { name, value: { node: value }, uses: [use] }: TopFunction): void {
  const isInList = ["elements", "arguments"].includes(use.listKey!) || use.key === "value";
  text.update(name.start!, value.start!, isInList ? "" : "(").update(value.end!, value.end! + 1, isInList ? "" : ")");
  text.remove(use.node.start!, use.node.end!).move(name.start!, value.end! + 1, use.node.start!);
}
