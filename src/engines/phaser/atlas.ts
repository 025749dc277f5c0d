import type Phaser from 'phaser';
import { type AtlasJson, DEFAULT_FRAME_MS } from '../../formats/atlas.js';
import { type Found, loadImage, ofOneVersion, readAtlas } from '../resources.js';
import { type File, serveData } from './files.js';

/** All pages become one texture, whether `load.atlas` or `load.multiatlas` asked. */
export function serveAtlas(files: File[], found: Found): void {
  const { loader } = files[0];
  const multiFile = files[0].multiFile as Phaser.Loader.MultiFile;
  const loading = ofOneVersion(found, async () => {
    const pages = await readAtlas(found);
    const images = await Promise.all(pages.map(({ picture }) => loadImage({ rez: found.rez, name: picture })));
    return { images, jsons: pages.map(({ json }) => json) };
  });
  for (const file of files) serveData(file, loading);
  const { key } = files[0];
  Object.assign(multiFile, {
    addToCache(): void {
      const { images, jsons } = files[0].data as Awaited<typeof loading>;
      const normalMap = multiFile.files.find(({ type }) => type === 'normalMap')?.data;
      multiFile.complete = true;
      // A multiatlas does not check for a texture of its key, as when its scene starts again.
      if (loader.textureManager.exists(key)) return;
      loader.textureManager.addAtlasJSONHash(key, images, jsons, normalMap);
      for (const animation of animationsOf(key, jsons))
        if (!loader.systems.anims.exists(animation.key)) loader.systems.anims.create(animation);
    },
  });
}

function animationsOf(key: string, jsons: AtlasJson[]): (Phaser.Types.Animations.Animation & { key: string })[] {
  const described: AtlasJson['frames'] = Object.assign({}, ...jsons.map(({ frames }) => frames));
  return Object.entries(jsons[0].animations ?? {}).map(([name, frames]) => ({
    key: name,
    frameRate: 1000 / DEFAULT_FRAME_MS,
    frames: frames.map((frame) => ({ key, frame, duration: described[frame].duration })),
  }));
}
