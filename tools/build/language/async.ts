// Babel's regenerator transform turns an `async` function into a state machine. Its own helpers would run that through
// a dozen nested calls, so the calls to them are replaced here, for `src/runtime/async.ts`.
import { type NodePath, template, types, type Visitor } from "@babel/core";
import { REPAIRS } from "./repair-names.js";

const MACHINE = "__hm10Machine";
const AWAIT = "__hm10Await";

/** What stands for each of Babel's helpers until `runMachines` has replaced it. */
export const MARKERS = new Map([
  ["regeneratorAsync", MACHINE],
  ["awaitAsyncGenerator", AWAIT],
]);

/** The 1 is the runtime's `THROW`. With the `try` inside it, a machine needs no call around it to catch its errors. */
const guarded = template.expression(`(TASK) => { try { BODY } catch (ERROR) { return TASK.a(1, ERROR); } }`);

/** The function itself makes the first call, so that each level of `async` takes the stack of two plain calls. */
const started = template.statements(`
  var TASK = RUNTIME.createTask(VALUES);
  TASK.outcome = TASK.machine(TASK);
  return RUNTIME.proceed(TASK);`);

const handedOver = template.statements(`return RUNTIME.createTask(VALUES);`);

/**
 * Where closures use a loop's variables, Babel moves its body into an `async` function and awaits that. The source has
 * no such `await`, so the body's task is handed to the loop's, which runs it with no promise between them.
 */
function isLoopBody({ parent, node }: NodePath): boolean {
  const name = types.isVariableDeclarator(parent) ? parent.id : types.isAssignmentExpression(parent) && parent.left;
  return !node.loc && !!name && types.isIdentifier(name) && name.name.startsWith("_loop");
}

export const runMachines: Visitor = {
  ReturnStatement(statement) {
    const call = statement.node.argument;
    if (!types.isCallExpression(call) || !types.isIdentifier(call.callee)) return;
    if (call.callee.name === AWAIT) statement.node.argument = call.arguments[0] as types.Expression;
    if (call.callee.name !== MACHINE) return;

    const [{ params, body }, , , tries] = call.arguments as [types.FunctionExpression, ...types.Expression[]];
    const { scope } = statement;
    const machine = guarded({ TASK: params[0], BODY: body.body, ERROR: scope.generateUidIdentifier("error") });
    const parts = { RUNTIME: REPAIRS, VALUES: types.isArrayExpression(tries) ? [machine, tries] : [machine] };
    statement.replaceWithMultiple(
      isLoopBody(statement.getFunctionParent()!)
        ? handedOver(parts)
        : started({ ...parts, TASK: scope.generateUidIdentifier("task") }),
    );
  },
};
