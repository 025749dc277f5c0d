import * as v from 'valibot';
import { definePlugin } from '../../pipeline/plugin.js';

/** Stores a file as it is, which is also what a rule without `use` does. */
export default definePlugin({
  name: 'raw',
  options: v.strictObject({}),
  transform: (source) => source,
});
