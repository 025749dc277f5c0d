import { readReceipt, unchangedResult } from './cache/receipt.js';
import { type BuildOptions, manifestPathOf } from './options.js';
import type { BuildResult } from './result.js';
import type { Toolkit } from './toolkit.js';

export async function buildOnce(toolkit: Toolkit, options: BuildOptions): Promise<BuildResult> {
  const start = performance.now();
  const manifest = manifestPathOf(options);
  const receipt = options.cache === false ? undefined : readReceipt(manifest, toolkit.version);
  let result = receipt && unchangedResult(receipt);
  if (!result) {
    const { Builder } = await import('./builder.js');
    const builder = new Builder(toolkit, manifest, options, receipt);
    try {
      result = await builder.build(options.signal);
    } finally {
      await builder.close();
    }
  }
  return { ...result, milliseconds: performance.now() - start };
}
