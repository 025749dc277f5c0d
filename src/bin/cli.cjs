#!/usr/bin/env node
// `require` starts a few milliseconds sooner than `import`. It cannot race with one, as nothing else is loading yet.
const loading = process.features.require_module ? Promise.resolve(require('./cli.js')) : import('./cli.js');

loading.then(async ({ main }) => {
  process.exitCode = await main(process.argv.slice(2));
});
