import { rezkit } from 'rezkit/vite';

// With a relative base, the built game runs from any folder of any host.
export default { base: './', plugins: [rezkit()] };
