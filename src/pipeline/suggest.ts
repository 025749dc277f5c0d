/** Ends a message about an unknown word with the likeliest known one or, failing that, with all of them. */
export function suggest(word: string, known: string[]): string {
  const nearest = nearestWord(word, known);
  if (nearest !== undefined) return `; did you mean "${nearest}"?`;
  return known.length > 0 ? `; the choices are ${known.join(', ')}` : '';
}

export function nearestWord(
  word: string,
  known: Iterable<string>,
  mostEdits: number = Math.min(3, Math.floor(word.length / 3)),
): string | undefined {
  let nearest: string | undefined;
  let least = mostEdits + 1;
  for (const candidate of known) {
    if (Math.abs(candidate.length - word.length) >= least) continue;
    const distance = editDistance(word.toLowerCase(), candidate.toLowerCase());
    if (distance < least) [nearest, least] = [candidate, distance];
  }
  return nearest;
}

/** The resource name most like one that is missing, however unlike that is: a slip, another folder, or else any. */
export function nearestName(name: string, known: string[]): string | undefined {
  const fileOf = (path: string): string => path.slice(path.lastIndexOf('/') + 1).toLowerCase();
  const moved = known.filter((other) => fileOf(other) === fileOf(name));
  return nearestWord(name, known) ?? nearestWord(name, moved.length > 0 ? moved : known, Infinity);
}

/** Counts insertions, deletions, changes and swaps of neighbours. */
function editDistance(a: string, b: string): number {
  const rows = [Array.from({ length: b.length + 1 }, (_, j) => j)];
  for (let i = 1; i <= a.length; i++) {
    rows[i] = [i];
    for (let j = 1; j <= b.length; j++) {
      const changed = rows[i - 1][j - 1] + (a[i - 1] === b[j - 1] ? 0 : 1);
      const swapped =
        i > 1 && j > 1 && a[i - 1] === b[j - 2] && a[i - 2] === b[j - 1] ? rows[i - 2][j - 2] + 1 : changed;
      rows[i][j] = Math.min(rows[i - 1][j] + 1, rows[i][j - 1] + 1, changed, swapped);
    }
  }
  return rows[a.length][b.length];
}
