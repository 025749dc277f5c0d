/** Lines up cells in columns. Those whose numbers are in `rightAligned` suit figures. */
export function table(rows: string[][], rightAligned: number[]): string {
  const widths = rows[0].map((_, column) => rows.reduce((widest, row) => Math.max(widest, row[column].length), 0));
  const pad = (cell: string, column: number): string =>
    rightAligned.includes(column)
      ? cell.padStart(widths[column])
      : column === widths.length - 1
        ? cell
        : cell.padEnd(widths[column]);
  return rows.map((row) => row.map(pad).join('  ').trimEnd()).join('\n');
}
