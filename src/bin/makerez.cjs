#!/usr/bin/env node
import('./makerez.js').then(async ({ main }) => {
  process.exitCode = await main(process.argv.slice(2));
});
