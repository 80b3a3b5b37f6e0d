/** What a regular expression has that Espruino reads otherwise than JavaScript does; nothing if it is safe. */
export function misreadIn(pattern: string, flags: string): string | undefined {
  if (/[^gi]/.test(flags)) return "a flag other than g and i";
  const escapes: string[] = pattern.match(/\\./g) ?? [];
  const escape = escapes.find((found) => /[bBuc1-9]/.test(found));
  if (escape) return escape;
  if (/\[[^\]]*\[/.test(pattern.replace(/\\./g, "x"))) return '"[" in a class';
  const bare = pattern.replace(/\\./g, "x").replace(/\[[^\]]*\]/g, "x");
  if (bare.includes("?")) return '"?"';
  if (/\{\d+,?\d*\}/.test(bare)) return "a count in braces";
  if (/\)[*+]/.test(bare)) return "a repeated group";
  if (/\([^)]*\|/.test(bare)) return '"|" inside a group';
  if (/^\^.*\|[^^]/.test(bare)) return '"^" on only some alternatives';
  return undefined;
}
