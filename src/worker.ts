import { builtins } from './builtins.js';
import { serveJobs } from './pipeline/jobs/serve.js';

serveJobs(builtins, new URL('hooks.js', import.meta.url));
