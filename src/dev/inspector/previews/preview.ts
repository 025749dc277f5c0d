import type { Resource } from '../../../kinds/kind.js';

export interface Subject extends Resource {
  /** Aborts when the preview is taken off the page. */
  signal: AbortSignal;
}

/** Makes the elements that show a resource. */
export type Preview = (subject: Subject) => Node[] | Promise<Node[]>;
