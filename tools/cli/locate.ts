import type { Command } from "commander";
import { buildIdOf, explainErrorTexts, locateOnBoard, slotScriptOf } from "../build/positions.js";
import { readTextFile } from "../text-file.js";
import { UserError } from "../user-error.js";
import { examples } from "./target.js";

export function addLocate(program: Command): void {
  program
    .command("locate")
    .description("find the source of a position in a built script, or the words of a numbered error")
    .argument("<script>", "a script that build wrote")
    .argument(
      "<position...>",
      'line:column as in the board\'s error message or its errorAt, or a message such as "#7 AT"',
    )
    .addHelpText("after", examples("hm10 locate build/app.js 2:532", 'hm10 locate build/app.js "#7 AT"'))
    .action((script: string, positions: string[]) => {
      const file = script.endsWith(".map") ? script : `${script}.map`;
      const map = readTextFile(file);
      for (const position of positions) {
        const explain = /^[^~]*#\d/.test(position) ? wordsOf : placeOf;
        console.log(explain(position, map, file));
      }
    });
}

function placeOf(position: string, map: string, file: string): string {
  const [, line, column, excerpt] = /(\d+):(\d+)\)?(?:~(.*))?$/.exec(position) ?? [];
  if (!line) throw new UserError(`"${position}" is not a position; write it as line:column, such as 2:532`);
  const [, build] = /^([\da-f]{6}):\d+:\d+(~|$)/.exec(position) ?? [];
  if (build && build !== buildIdOf(map))
    throw new UserError(`${position} is in build ${build}, but ${file} is of another; build the app as it was flashed`);
  if (slotScriptOf(map) && line !== "2" && !excerpt)
    throw new UserError(
      `in a slot, ${position} counts from a function's start; add ~ and the code that is printed below it`,
    );
  const place = locateOnBoard(map, Number(line), Number(column), excerpt);
  if (!place) throw new UserError(`${file} has nothing at ${line}:${column}`);
  return place;
}

function wordsOf(message: string, map: string, file: string): string {
  const words = explainErrorTexts(message, map);
  if (words === message)
    throw new UserError(`${file} has no words for "${message}"; is it the script that the board runs?`);
  return words;
}
