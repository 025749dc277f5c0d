#!/usr/bin/env node
import { main } from '../cli/makerez/main.js';

process.exitCode = await main(process.argv.slice(2));
