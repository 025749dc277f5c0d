import { hostname } from 'node:os';
import { expect, test } from 'vitest';
import { isOwnHost, isOwnOrigin } from '../../src/dev/server/access.js';

test.each([
  ['127.0.0.1', '192.0.2.7:7390', false],
  ['::1', '192.0.2.7:7390', false],
  ['127.0.0.1', undefined, false],
  ['0.0.0.0', '192.0.2.7:7390', true],
  ['::', '[2001:db8::7]:7390', true],
  ['0.0.0.0', `${hostname()}.local:7390`, true],
  ['0.0.0.0', 'foreign.test:7390', false],
  ['Studio.test', 'studio.test:7390', true],
])('listening on %s, the Host %s is its own: %s', (bound, host, expected) => {
  expect(isOwnHost({ headers: { host } }, bound, [])).toBe(expected);
});

test.each([
  ['http://192.0.2.7:5173', true],
  ['http://192.0.2.8:5173', false],
  ['file://', false],
])('at 192.0.2.7, a page from %s is its own: %s', (origin, expected) => {
  expect(isOwnOrigin({ headers: { host: '192.0.2.7:7390', origin } })).toBe(expected);
});
