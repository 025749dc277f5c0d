/** Between two RGBA pictures, leaving out the colour of pixels that neither shows. */
export function largestDifference(a, b) {
  if (a.length !== b.length) return Infinity;
  let largest = 0;
  for (let at = 0; at < a.length; at++) {
    if (a[at | 3] > 0 || b[at | 3] > 0) largest = Math.max(largest, Math.abs(a[at] - b[at]));
  }
  return largest;
}
