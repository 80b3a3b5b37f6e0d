// Follows values through the variables, calls and object literals of an app's own code.
import { type NodePath, types as t } from "@babel/core";

export type Binding = NodePath["scope"]["bindings"][string];
export type Call = NodePath<t.CallExpression>;

/** An expression that a value may come from. `undefined` stands for that value. */
export type Origin = NodePath | undefined;

/** Where a value ends up. */
export interface Uses {
  /** Accesses to its members, and `in` tests. */
  members: NodePath[];
  calls: Call[];
  /** Tests of whether it equals another value. */
  comparisons: NodePath[];
  /** Places beyond which it cannot be followed. */
  escapes: NodePath[];
}

/** The name that a member access, a key or an `in` test spells out. */
export function memberName(node: t.Node): string | undefined {
  if (t.isBinaryExpression(node, { operator: "in" })) return t.isStringLiteral(node.left) ? node.left.value : undefined;
  if (!t.isMemberExpression(node) && !t.isObjectMember(node)) return undefined;
  const name = t.isMemberExpression(node) ? node.property : node.key;
  if (t.isStringLiteral(name) || t.isNumericLiteral(name)) return String(name.value);
  return t.isIdentifier(name) && !node.computed ? name.name : undefined;
}

/** Whether a path is assigned to, updated or deleted. */
export function isWritten({ key, parent }: NodePath): boolean {
  if (key === "left") return t.isAssignmentExpression(parent) || t.isForXStatement(parent);
  return t.isUpdateExpression(parent) || t.isUnaryExpression(parent, { operator: "delete" });
}

export function bindingOf(path: NodePath): Binding | undefined {
  return path.isIdentifier() ? path.scope.getBinding(path.node.name) : undefined;
}

const followed = new WeakMap<t.Node, Uses>();

/** Where the value of an expression, or a declared function, ends up. */
export function usesOf(origin: NodePath): Uses {
  if (followed.has(origin.node)) return followed.get(origin.node)!;
  // A recursive question about the same value gets the safe answer, which is that it escapes.
  followed.set(origin.node, { members: [], calls: [], comparisons: [], escapes: [origin] });
  const uses: Uses = { members: [], calls: [], comparisons: [], escapes: [] };
  const holders = new Set([origin]);
  for (const holder of holders) {
    const { key, parent, parentPath } = holder;
    const isTested = key === "right" && t.isBinaryExpression(parent, { operator: "in" });
    if (key === "callee" && parentPath!.isCallExpression()) uses.calls.push(parentPath);
    else if (isTested || (key === "object" && t.isMemberExpression(parent))) uses.members.push(parentPath!);
    else if (t.isBinaryExpression(parent) && /^[!=]==?$/.test(parent.operator)) uses.comparisons.push(parentPath!);
    else {
      const next = nextHolders(holder);
      if (next) next.forEach((path) => holders.add(path));
      else uses.escapes.push(holder);
    }
  }
  followed.set(origin.node, uses);
  return uses;
}

/** Gives every call of a function, or undefined if it may also be called where it cannot be followed. */
export function callsOf(value: NodePath): Call[] | undefined {
  const { members, calls, escapes } = usesOf(value);
  return members.length + escapes.length > 0 ? undefined : calls;
}

function nextHolders(holder: NodePath): NodePath[] | undefined {
  const { key } = holder;
  const parent = holder.parentPath!;
  const readsOf = (variable: NodePath) => bindingOf(variable)?.referencePaths;
  if (holder.isFunctionDeclaration()) return parent.scope.getBinding(holder.node.id!.name)?.referencePaths;
  if (key === "test" || parent.isUnaryExpression() || parent.isExpressionStatement()) return [];
  // A value that is followed is never falsy, so `&&` never gives it as its result from the left.
  if (key === "left" && parent.isLogicalExpression({ operator: "&&" })) return [];
  if (parent.isLogicalExpression() || parent.isConditionalExpression() || parent.isSequenceExpression())
    return [parent];
  if (parent.isVariableDeclarator()) return readsOf(parent.get("id"));
  if (parent.isAssignmentExpression({ operator: "=" })) return readsOf(parent.get("left"))?.concat(parent);
  if (parent.isReturnStatement() || (key === "body" && parent.isArrowFunctionExpression())) {
    const owner = holder.getFunctionParent()!;
    return isPlain(owner) ? callsOf(owner) : undefined;
  }
  const parameters = parent.isCallExpression() ? functionOf(parent.get("callee"))?.get("params") : undefined;
  return parameters && (parameters[key as number] ? readsOf(parameters[key as number]) : []);
}

/** Every expression that a value may come from. An expression that cannot be followed further is listed itself. */
export function originsOf(value: Origin): Origin[] {
  const origins: Origin[] = [];
  const steps = new Set([value]);
  for (const step of steps) {
    const earlier = step && stepBack(step);
    if (earlier) earlier.forEach((origin) => steps.add(origin));
    else origins.push(step);
  }
  return origins;
}

function stepBack(path: NodePath): Origin[] | undefined {
  if (path.isConditionalExpression()) return [path.get("consequent"), path.get("alternate")];
  if (path.isLogicalExpression()) return [path.get("left"), path.get("right")];
  if (path.isUnaryExpression({ operator: "void" })) return [undefined];
  if (path.isCallExpression()) {
    const callee = functionOf(path.get("callee"));
    return callee && resultsOf(callee);
  }
  const binding = bindingOf(path);
  if (!binding) return path.isIdentifier({ name: "undefined" }) ? [undefined] : undefined;

  const changes = binding.constantViolations;
  if (!changes.every((change) => change.isAssignmentExpression({ operator: "=" }))) return undefined;
  const later = changes.map((change) => change.get("right") as NodePath);
  const { kind, scope, path: declaration } = binding;
  if (kind === "param") {
    const owner = scope.path as NodePath<t.Function>;
    const calls = isPlain(owner) ? callsOf(owner) : undefined;
    return calls && [...calls.map((call) => call.get("arguments")[declaration.key as number]), ...later];
  }
  if (!declaration.isVariableDeclarator() || declaration.parentPath.key === "left") return undefined;
  if (!declaration.node.init) return [undefined, ...later];
  const standsAbove = declaration.parentPath.parentPath === scope.path && declaration.node.end! <= path.node.start!;
  const isSet = kind !== "var" || (standsAbove && path.scope === scope);
  return [declaration.get("init") as NodePath, ...later, ...(isSet ? [] : [undefined])];
}

function resultsOf(definition: NodePath<t.Function>): Origin[] {
  const body = definition.get("body") as NodePath;
  if (!body.isBlockStatement()) return [body];
  const results: Origin[] = t.isReturnStatement(body.node.body.at(-1)) ? [] : [undefined];
  body.traverse({
    Function: (inner) => inner.skip(),
    ReturnStatement: (exit) => void results.push(exit.node.argument ? (exit.get("argument") as NodePath) : undefined),
  });
  return results;
}

/** The function that is written in place, or that a variable always holds. */
function functionOf(callee: NodePath): NodePath<t.Function> | undefined {
  if (callee.isFunction()) return isPlain(callee) ? callee : undefined;
  const binding = bindingOf(callee);
  const value = binding?.path.isVariableDeclarator() ? (binding.path.get("init") as NodePath) : binding?.path;
  return binding?.constant && value?.isFunction() && isPlain(value) ? value : undefined;
}

/** Whether a function gets its arguments through its parameters alone. Spread, patterns and `async` were lowered before. */
function isPlain({ node }: NodePath<t.Function>): boolean {
  let usesArguments = false;
  t.traverseFast(node, (inner) => void (usesArguments ||= t.isIdentifier(inner, { name: "arguments" })));
  return !usesArguments && !t.isMethod(node) && !(t.isFunctionExpression(node) && node.id);
}
