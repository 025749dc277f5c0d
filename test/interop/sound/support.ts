import { execFileSync } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll } from 'vitest';
import { renderSound } from '../../../src/cli/render/sound.js';
import { build, samplesOf } from '../../plugins/sound/support.js';

const folder = mkdtempSync(join(tmpdir(), 'rezkit-sound-'));
afterAll(() => rmSync(folder, { recursive: true }));
let files = 0;

export function scratch(extension, bytes) {
  const path = join(folder, `${files++}.${extension}`);
  if (bytes) writeFileSync(path, bytes);
  return path;
}

/** Each word of a string is an argument; a path goes in a list. */
export function run(program, ...parts) {
  const args = parts.flatMap((part) => (Array.isArray(part) ? part : part.split(' ').filter(Boolean)));
  return execFileSync(program, args, { stdio: 'pipe', maxBuffer: 1 << 28 });
}

export const int16 = (bytes) => new Int16Array(Uint8Array.from(bytes).buffer);
export const ffmpegSamples = (path) => int16(run('ffmpeg', '-v error -i', [path], '-f s16le -'));

/** A sweep with bursts of noise, different in each channel, as ffmpeg writes it with these options. */
export function synthesize(extension, options = '', { rate = 44100, channels = 2 } = {}) {
  const voices = Array.from(
    { length: channels },
    (_, i) => `0.5*sin(${900 + 300 * i}*t+${rate / 5}*t*t)+0.4*(random(${i})-0.5)*lt(mod(t+${i}/20,0.3),0.04)`,
  );
  const path = scratch(extension);
  run('ffmpeg', `-v error -f lavfi -i aevalsrc='${voices.join('|')}':s=${rate}:d=1.237`, options, [path]);
  return path;
}

/** A file taken through the plugin and the render command. */
export async function ours(path, options) {
  const built = await build(readFileSync(path), options);
  return { ...built, samples: samplesOf(await renderSound(built.resource)) };
}
