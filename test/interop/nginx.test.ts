import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { createServer } from 'node:net';
import { describe, expect, onTestFinished, test } from 'vitest';
import { manifest, Project } from '../support/project.js';
import { findProgram, lacks, pingus } from './support.js';

const CREDENTIALS = { REZKIT_CACHE_USER: 'farm', REZKIT_CACHE_PASSWORD: 'pässword' };

async function freePort() {
  const probe = createServer().listen(0, '127.0.0.1');
  await once(probe, 'listening');
  const { port } = probe.address();
  await once(probe.close(), 'close');
  return port;
}

/** Anyone may read and only the farm may write, as docs/cache.md sets it up. */
async function startNginx() {
  const port = await freePort();
  const home = new Project({
    writers: `${CREDENTIALS.REZKIT_CACHE_USER}:{PLAIN}${CREDENTIALS.REZKIT_CACHE_PASSWORD}\n`,
  });
  const temporaries = ['client_body', 'proxy', 'fastcgi', 'uwsgi', 'scgi'].map((kind) => `${kind}_temp_path ${kind};`);
  home.write({
    'nginx.conf': `daemon off; master_process off; pid nginx.pid; error_log error.log; events {}
      http {
        access_log off; ${temporaries.join(' ')}
        server {
          listen 127.0.0.1:${port};
          location /cache/ {
            root ${home.folder};
            dav_methods PUT;
            create_full_put_path on;
            client_max_body_size 1g;
            limit_except GET { auth_basic rezkit; auth_basic_user_file writers; }
          }
        }
      }`,
  });
  const nginx = spawn(findProgram('nginx'), ['-p', home.folder, '-c', 'nginx.conf', '-e', 'error.log'], {
    stdio: 'inherit',
  });
  const exited = once(nginx, 'exit');
  const stop = () => nginx.kill() && exited;
  onTestFinished(stop);
  // nginx writes this file once it has bound its port.
  await expect.poll(() => home.files(), { timeout: 30_000 }).toContain('nginx.pid');
  return { url: `http://127.0.0.1:${port}/cache`, home, stop };
}

describe.skipIf(lacks('nginx', 'apt-get'))('a shared cache on nginx', () => {
  test('serves Pingus from one machine to another, and survives its own faults', async () => {
    const { url, home, stop } = await startNginx();
    const build = async (env) => {
      const text = manifest(undefined, { top: `cache: { url: "${url}" }` }).replace(
        'root: assets',
        `root: ${pingus()}`,
      );
      const project = new Project({ 'pipeline.yaml': text });
      const { built, downloaded, warnings } = JSON.parse((await project.run(['build', '--json'], { env })).stdout);
      return {
        archive: project.bytes(),
        counts: [built.length, downloaded],
        warnings: warnings.map(({ message }) => message),
      };
    };

    const stranger = await build();
    expect(stranger).toMatchObject({
      counts: [1825, 0],
      warnings: [expect.stringContaining('an upload with status 401')],
    });
    expect(await build(CREDENTIALS)).toMatchObject({ counts: [1825, 0], warnings: [] });
    const reader = await build({ REZKIT_CACHE_READ_ONLY: '1' });
    expect(reader).toMatchObject({ counts: [0, 1825], warnings: [] });

    home.write({ [`cache/cas/${home.files('cache/cas')[0]}`]: 'rot' });
    const misled = await build({ REZKIT_CACHE_READ_ONLY: '1' });
    expect(misled.warnings).toEqual([expect.stringContaining('damaged')]);
    await stop();
    const alone = await build();
    expect(alone.warnings).toEqual([expect.stringContaining('ECONNREFUSED')]);
    for (const { archive } of [reader, misled, alone]) expect(archive.equals(stranger.archive)).toBe(true);
  });
});
