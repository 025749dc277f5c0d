import { writeFileSync } from 'node:fs';
import { peer } from './workspace.js';

/** AssetPack's watcher waits this long after the last event. */
export const ASSETPACK_DEBOUNCE_MS = 500;

const fileOf = (path) => peer('@assetpack/core', '1.7', `dist/${path}/index.js`);

/** Writes a module that exports an AssetPack from `data` to `copied`, and gives its path. Without `atlas` options, it only copies. */
export function writeAssetPack(work, atlas) {
  const packer = atlas ? `(await import('${fileOf('texture-packer')}')).texturePacker(${JSON.stringify(atlas)})` : '';
  const script = `import { AssetPack } from '${fileOf('core')}';
    export default new AssetPack({ entry: './data', output: './copied', logLevel: 'error', pipes: [${packer}] });`;
  writeFileSync(work.path('assetpack.mjs'), script);
  return work.path('assetpack.mjs');
}

export function runAssetPack(work) {
  return work.node('-e', "import('./assetpack.mjs').then((module) => module.default.run())");
}
