/**
 * Two names mean the same resource when they fold to the same text. Folding ignores ASCII letter case, Unicode normal
 * form, the choice of `:`, `/` or `\` between folders, and the stray `:` that MakeRez leaves after a palette's name.
 */
export function foldName(name: string): string {
  return name
    .normalize()
    .replace(/[A-Z]/g, (letter) => letter.toLowerCase())
    .replace(/:$/, '')
    .replace(/[:\\]/g, '/');
}

/** Drops a Burgerlib folder prefix such as `20:`. */
export function withoutPrefix(name: string): string {
  return name.replace(/^\d+:/, '');
}
