// Runs on Node's module loader thread, on versions that lack `registerHooks`.
import type { InitializeHook, ResolveHook } from 'node:module';
import type { MessagePort } from 'node:worker_threads';
import { tracingResolver } from './import-trace.js';

export { loadTypeScript as load } from './typescript.js';

let edges: MessagePort;

export const initialize: InitializeHook<MessagePort> = (port) => {
  edges = port;
};

export const resolve: ResolveHook = tracingResolver((edge) => edges.postMessage(edge));
