// The whole driver as one module can leave nothing out, and each of its functions holds some 8 blocks of memory for
// as long as it exists. So those that are seldom called share a function, which makes each when it is needed.
import type { AnyNode, VariableDeclaration } from "acorn";
import type MagicString from "magic-string";
import { sep } from "node:path";
import type { RenderedChunk } from "rollup";
import { spelling } from "./tree.js";

/** No byte of payload runs through these, and little of a plain command. Two uses of one of their functions are not equal. */
const SELDOM_CALLED = [
  ...[
    "errors",
    "flow",
    "at/dialect",
    "at/notices",
    "at/steps",
    "radio/beacon",
    "radio/central",
    "radio/configure",
    "radio/hang-up",
  ],
  ...[
    "radio/hibernate",
    "radio/cached-configuration",
    "radio/pio",
    "radio/radio",
    "radio/remote",
    "radio/restart",
    "radio/scan",
  ],
  ...["radio/line", "radio/options", "radio/search"],
  ...[
    "at/records",
    "radio/advertise",
    "radio/advertisements",
    "radio/gatt",
    "radio/in-link",
    "radio/peer",
    "radio/pipe",
  ],
];

/** The same for single functions: of other files, or with one use to which the minifier does not move them. */
const SELDOM_CALLED_FUNCTIONS = [
  "createPump createQueue createRing discard unsubscribeAll",
  "badReply closedError linkError noteFailure timeOut",
  "asSettings askFreely checkHex checkSettings encode findChanges",
  "dialectOf inPairsPause secure secureWithoutSettings startUp waitOutBlink wakeAndSayAt wakeText",
  "askInputs createTap deploy factoryReset nameStranger openPipe probeEveryLine readVolts",
].flatMap((line) => line.split(" "));

/** To reach a function, the interpreter reads past those before it on its shelf. */
const FUNCTIONS_A_SHELF = 10;

/** Gives the declarations that are gone. Throws if a file or a function that it knows is not in the chunk. */
export function shelve(text: MagicString, nodes: AnyNode[], { modules }: RenderedChunk): AnyNode[] {
  const names = SELDOM_CALLED.flatMap((file) => {
    const id = Object.keys(modules).find((path) => path.replaceAll(sep, "/").endsWith(`/lib/${file}.js`));
    if (!id) throw new Error(`shelve.ts lists src/${file}.ts, which is not part of the driver`);
    return [...(modules[id].code ?? "").matchAll(/^let ([\w$]+)/gm)].map(([, name]) => name);
  });
  const keys = new Set(nodes.map(keyOf));
  const mentionsOf = (name?: string) =>
    nodes.filter((node) => node.type === "Identifier" && node.name === name && !keys.has(node));
  const statements = nodes[0].type === "Program" ? nodes[0].body : [];
  const declarations = statements
    .filter((statement) => statement.type === "VariableDeclaration")
    .filter((statement) => {
      const name = nameOf(statement)!;
      // The minifier moves a function with one use there.
      const isSeldom = SELDOM_CALLED_FUNCTIONS.includes(name) || (names.includes(name) && mentionsOf(name).length > 2);
      return isSeldom && isShelvable(mentionsOf(name), nodes);
    });
  const missing = SELDOM_CALLED_FUNCTIONS.find((name) => !declarations.some((one) => nameOf(one) === name));
  if (missing) throw new Error(`shelve.ts lists ${missing}, which is not the name of one function and nothing else`);

  declarations.forEach((declaration, index) => {
    const [shelf, place] = [`$shelf${Math.floor(index / FUNCTIONS_A_SHELF)}`, index % FUNCTIONS_A_SHELF];
    const isLast = place === FUNCTIONS_A_SHELF - 1 || index === declarations.length - 1;
    const { id, init } = declaration.declarations[0];
    for (const mention of mentionsOf(spelling(id)))
      if (mention !== id) text.update(mention.start, mention.end, `${shelf}(${place})`);
    const opening = place ? "" : `var ${shelf} = $place => { switch ($place) {`;
    text.update(declaration.start, init!.start, `${opening} case ${place}: return `);
    if (isLast) text.appendLeft(declaration.end, "} };");
    text.move(declaration.start, declaration.end, text.original.length);
  });
  return declarations;
}

const nameOf = ({ declarations }: VariableDeclaration) => spelling(declarations[0].id);

/** The name of a member, which is no variable. */
function keyOf(node: AnyNode): AnyNode | undefined {
  if (node.type === "MemberExpression") return node.computed ? undefined : node.property;
  return node.type === "Property" && !node.computed && !node.shorthand ? node.key : undefined;
}

/** A name that is also a parameter, a variable or a key stays. */
function isShelvable(mentions: AnyNode[], nodes: AnyNode[]): boolean {
  const bound = nodes.flatMap((node): AnyNode[] => {
    if (node.type === "VariableDeclarator") return [node.id];
    if (node.type === "Property") return node.shorthand ? [node.key, node.value] : [];
    if (node.type === "CatchClause") return node.param ? [node.param] : [];
    return "params" in node ? node.params : [];
  });
  return mentions.filter((mention) => bound.includes(mention)).length === 1;
}
