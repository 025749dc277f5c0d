import { rezkit } from 'rezkit/vite';

export default {
  base: './',
  plugins: [rezkit({ manifest: '../../pipeline.yaml' })],
};
