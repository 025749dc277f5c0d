import { zlibSync } from 'fflate';
import { definePlugin } from '../../pipeline/plugin.js';

/** Another encoder for the streams that `deflate` writes. */
export default definePlugin({
  name: 'fflate',
  signature: 'ZLIB',
  compress(data, { effort }): Uint8Array | undefined {
    const packed = zlibSync(data, { level: effort === 'best' ? 9 : 6 });
    return packed.length < data.length ? packed : undefined;
  },
});
