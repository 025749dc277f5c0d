/** `node:crypto` is slow to load, and the commands that only read archives never hash. */
let crypto: typeof import('node:crypto') | undefined;

export function sha256(data: Uint8Array | string): string {
  crypto ??= process.getBuiltinModule('node:crypto');
  return crypto.hash('sha256', data);
}
