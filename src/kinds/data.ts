import type { Kind } from './kind.js';

/** Any bytes at all. */
export const data = {
  name: 'data',
  view: 'Hex',
  color: '#9aa5bd',
  types: [],
  recognises: () => true,
  render: 'none',
} as const satisfies Kind;
