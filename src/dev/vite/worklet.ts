import { posix } from 'node:path';
import type { Plugin } from 'vite';

const WORKLET = /runtime[\\/]song[\\/]worklet\.js$/;

/** Vite emits the song worklet when it reads `playSong`, before it knows whether the game calls that. */
export function workletPlugin(): Plugin {
  return {
    name: 'rezkit:worklet',
    apply: 'build',
    generateBundle(_, bundle): void {
      const outputs = Object.values(bundle);
      for (const output of outputs) {
        if (output.type !== 'asset' || !output.originalFileNames.some((name) => WORKLET.test(name))) continue;
        const name = posix.basename(output.fileName);
        if (!outputs.some((other) => other.type === 'chunk' && other.code.includes(name)))
          delete bundle[output.fileName];
      }
    },
  };
}
