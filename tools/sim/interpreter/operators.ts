import { types as ast, type Visitor } from "@babel/core";
import { types } from "node:util";
import type { EventLoop } from "./event-loop.js";
import { inOrder, isIndex, noteKey, setOrder } from "./key-order.js";
import { toWhole } from "./lists.js";
import { operand, readDecimal, textOf, wholeOperand } from "./numbers.js";
import type { Values } from "./values.js";

const BITWISE = ["|", "&", "^", "<<", ">>", ">>>", "~"];
const ARITHMETIC = ["-", "*", "/", "%", ...BITWISE];
/** Espruino has no numbers below the normal range. */
const SMALLEST = 2 ** -1022;
/** The operators that convert a side only according to the other, and the helper for each. */
const PAIRED: Record<string, string> = {
  "+": "Added",
  "==": "Equated",
  "!=": "Equated",
  "<": "Ordered",
  "<=": "Ordered",
  ">": "Ordered",
  ">=": "Ordered",
};

/** What the names of the functions begin with that a rewritten script calls. */
export const HELPER = "__espruino";

export function call(helper: string, ...values: ast.Expression[]): ast.CallExpression {
  return ast.callExpression(ast.identifier(HELPER + helper), values);
}

function isNumber(node: ast.Node): boolean {
  if (ast.isBinaryExpression(node)) return ARITHMETIC.includes(node.operator);
  if (ast.isUnaryExpression(node)) return ["+", "-", "~"].includes(node.operator);
  return ast.isNumericLiteral(node) || ast.isUpdateExpression(node);
}

function numeric(node: ast.Expression, operator: string): ast.Expression {
  return isNumber(node) ? node : call(BITWISE.includes(operator) ? "Whole" : "Operand", node);
}

/** Reading it runs no code. */
function isPlain(node: ast.Node): boolean {
  return (
    ast.isIdentifier(node) ||
    ast.isThisExpression(node) ||
    (ast.isMemberExpression(node) && !node.computed && isPlain(node.object))
  );
}

/** Sends operators through the helpers below, and keeps `catch` and `finally` from outliving the board. */
export const operators: Visitor = {
  UnaryExpression: {
    exit({ node }) {
      if (isNumber(node)) node.argument = numeric(node.argument, node.operator);
    },
  },
  BinaryExpression: {
    exit({ node }) {
      const [left, right] = [node.left as ast.Expression, node.right];
      const helper = PAIRED[node.operator];
      if (isNumber(node) || (helper === "Ordered" && (isNumber(left) || isNumber(right)))) {
        [node.left, node.right] = [numeric(left, node.operator), numeric(right, node.operator)];
      } else if (helper && !(isNumber(left) && isNumber(right))) {
        [node.left, node.right] = [call(helper, left, right), call("Right")];
      }
    },
  },
  AssignmentExpression: {
    exit({ node }) {
      if (ARITHMETIC.includes(node.operator.slice(0, -1))) node.right = numeric(node.right, node.operator.slice(0, -1));
      if (node.operator === "+=" && isPlain(node.left))
        node.right = call("Appended", node.right, ast.cloneNode(node.left as ast.Expression));
      if (
        ast.isMemberExpression(node.left) &&
        !node.left.computed &&
        ast.isIdentifier(node.left.property, { name: "length" })
      ) {
        node.left.object = call("Resizable", node.left.object as ast.Expression);
      }
    },
  },
  MemberExpression: {
    exit(path) {
      const { node } = path;
      if (node.computed && !ast.isSuper(node.object) && !ast.isStringLiteral(node.property)) {
        const helper = path.key === "left" && ast.isAssignmentExpression(path.parent) ? "Written" : "Indexed";
        [node.object, node.property] = [call(helper, node.object, node.property as ast.Expression), call("Right")];
      }
      if (path.matchesPattern("Number.MIN_VALUE")) return void path.replaceWith(ast.valueToNode(SMALLEST));
      // Parameters that were not passed count as arguments too.
      if (!path.matchesPattern("arguments.length")) return;
      const owner = path.findParent((outer) => outer.isFunction() && !outer.isArrowFunctionExpression());
      const declared = (owner?.node as ast.Function | undefined)?.params.length;
      if (!declared) return;
      path.replaceWith(call("Larger", path.node, ast.numericLiteral(declared)));
      path.skip();
    },
  },
  NumericLiteral({ node }) {
    const raw = String(node.extra?.raw);
    if (/^\d*(\.|\de)/i.test(raw)) Object.assign(node, { value: readDecimal(raw), extra: undefined });
  },
  TemplateLiteral: {
    exit({ node }) {
      node.expressions = node.expressions.map((value) => call("Text", value as ast.Expression));
    },
  },
  ObjectExpression: {
    exit(path) {
      const keys = path.node.properties.map((member) => {
        const key = (member as ast.ObjectMember).key as ast.Identifier | ast.StringLiteral;
        return String("name" in key ? key.name : key.value);
      });
      if (!keys.some(isIndex)) return;
      path.replaceWith(call("Keyed", path.node, ast.valueToNode(keys)));
      path.skip();
    },
  },
  ForInStatement: {
    exit({ node }) {
      node.right = call("InOrder", node.right);
    },
  },
  TryStatement({ node }) {
    for (const block of [node.handler?.body, node.finalizer])
      block?.body.unshift(ast.expressionStatement(call("Alive")));
  },
  Directive(path) {
    path.remove();
  },
};

const appended = (value: unknown, other: unknown): unknown =>
  typeof value === "number" && typeof other === "string" ? textOf(value) : value;

/** An array equals no boolean, and an empty one no number. */
function equated(value: unknown, other: unknown): unknown {
  if (typeof other !== "number") return typeof other === "boolean" && Array.isArray(value) ? NaN : value;
  return Array.isArray(value) && !value.length ? NaN : operand(value);
}

/** Against text, `null` and `undefined` are their names. */
function ordered(value: unknown, other: unknown): unknown {
  if (typeof other === "string") return value ?? String(value);
  return typeof other === "number" || typeof other === "boolean" ? operand(value) : value;
}

/** What an instrumented script calls, each as `__espruino` and its key. */
export function helpers(realm: Values, loop: EventLoop): Record<string, unknown> {
  const { global } = realm;
  let heldRight: unknown;
  return {
    Operand: operand,
    Whole: wholeOperand,
    Text: textOf,
    Keyed: setOrder,
    InOrder: inOrder,
    // These need both sides at once. Each gives the left, and keeps the right for `Right`.
    Added(left: unknown, right: unknown): unknown {
      heldRight = appended(right, left);
      return appended(left, right);
    },
    Equated(left: unknown, right: unknown): unknown {
      heldRight = equated(right, left);
      return equated(left, right);
    },
    Ordered(left: unknown, right: unknown): unknown {
      heldRight = ordered(right, left);
      return ordered(left, right);
    },
    Indexed(object: unknown, key: unknown): unknown {
      if (typeof key === "number" && key < 0 && types.isTypedArray(object))
        throw realm.error("Invalid index for a typed array");
      // Espruino tries to create a member that a string lacks. Only an index past the end is spared.
      if (typeof object === "string" && !isIndex(String(key)) && !(String(key) in global.String.prototype))
        throw realm.error(`Field or method "${key}" does not already exist, and can't create it on String`);
      heldRight = key;
      return object;
    },
    Written(object: unknown, key: unknown): unknown {
      noteKey(object, key);
      heldRight = key;
      if (!types.isUint8ClampedArray(object)) return object;
      return new Proxy(object, { set: (view, index, value) => Reflect.set(view, index, toWhole(value)) });
    },
    Appended: appended,
    Right: () => heldRight,
    Resizable(object: unknown): unknown {
      if (Array.isArray(object)) throw new global.TypeError("Assignment to a constant");
      return object;
    },
    Larger: Math.max,
    Alive: () => loop.checkRunning(),
    Global: new Proxy(global, {
      get(_, name: string): unknown {
        if (!(name in global)) throw new global.ReferenceError(`"${name}" is not defined`);
        return global[name];
      },
      set: (_, name, value) => Reflect.set(global, name, value),
    }),
  };
}
