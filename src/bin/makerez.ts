#!/usr/bin/env node
import { main } from '../cli/makerez/main.js';

main(process.argv.slice(2)).then((status) => {
  process.exitCode = status;
});
