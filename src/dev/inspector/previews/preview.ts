import type { RezEntry } from '../../../formats/archive.js';

export interface Subject {
  entry: RezEntry;
  bytes: Uint8Array<ArrayBuffer>;
  /** Aborts when the preview is taken off the page. */
  signal: AbortSignal;
}

/** Makes the elements that show a resource. */
export type Preview = (subject: Subject) => Node[] | Promise<Node[]>;

/** The first bytes as text, for telling formats by their signatures. */
export function headOf(bytes: Uint8Array, length = 16): string {
  return String.fromCharCode(...bytes.subarray(0, length));
}
