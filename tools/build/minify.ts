import { minify as terser } from "terser";

export const FORMAT = { ascii_only: true, comments: false, wrap_func_args: false, inline_script: false };

/** The minifier gives each variable a name of its own, so that later steps can move code. `rename` shortens them last. */
export const UNIQUE_NAME = /\$v\d+/g;

/** The map leads back to `code`. */
export async function minify(code: string): Promise<{ code: string; map: string }> {
  let variables = 0;
  const result = await terser(code, {
    ecma: 2015,
    toplevel: true,
    compress: {
      passes: 2,
      // On the board each parameter takes a block of memory, used or not.
      keep_fargs: false,
      // Merging cases can lift `default:` above a `case`.
      switches: false,
    },
    mangle: { nth_identifier: { get: () => `$v${variables++}` } },
    format: FORMAT,
    sourceMap: true,
  });
  return { code: result.code!, map: result.map as string };
}
