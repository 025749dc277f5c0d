// The build renames the song code's inner properties, so what ships is checked against the source.
import { execFileSync } from 'node:child_process';
import { createRequire } from 'node:module';
import { expect, test } from 'vitest';
import { shippedSize } from '../../../bench/support/measure.js';
import * as source from '../../../src/runtime/song/index.js';
import { EFFECT_CASES } from './effect-cases.js';
import { it, mod, sine, WRITERS } from './modules.js';

const RUNTIME = new URL('../../../dist/runtime/index.js', import.meta.url);
const built = createRequire(import.meta.url)('../../../dist/runtime/index.js');

function outcome({ Sequencer, SongPackage, importModule }, file, interpolation) {
  const warnings = [];
  const bytes = importModule(file, { warn: (message) => warnings.push(message) });
  const { title, format, channelCount, orderCount } = new SongPackage(bytes);
  const sequencer = new Sequencer({ sampleRate: 8000, looping: true, reverbSize: 30, interpolation });
  sequencer.play(bytes);
  sequencer.jumpToOrder(0);
  sequencer.seek(0.01);
  const samples = new (interpolation === 'cubic' ? Int16Array : Float32Array)(8000);
  sequencer.render(samples);
  const [packed, heard] = [bytes, samples].map(({ buffer }) => Buffer.from(buffer).toString('base64'));
  return { warnings, packed, heard, title, format, channelCount, orderCount, position: sequencer.position };
}

test('the built runtime imports and plays exactly as the source does', () => {
  const files = Object.entries(EFFECT_CASES).flatMap(([format, cases]) =>
    cases.map(([, rows, , options]) => WRITERS[format]({ rows, ...options })),
  );
  for (const file of [...files, files[0].subarray(0, -100), mod({ rows: ['C-5 01'], tag: '' })])
    for (const interpolation of ['linear', 'cubic'])
      expect(outcome(built, file, interpolation)).toEqual(outcome(source, file, interpolation));
});

test.each([
  ['a Sequencer', "export { Sequencer } from './dist/runtime/index.js';"],
  ['the worklet', "import './dist/runtime/song/worklet.js';"],
])('%s ships in 20,000 bytes', async (_, program) => {
  const size = await shippedSize(program);
  expect(size).toBeGreaterThan(10_000);
  expect(size).toBeLessThanOrEqual(20_000);
});

test('once it is warm, mixing allocates nothing', () => {
  const song = source.importModule(
    it({
      rows: ['C-5 01 Z40|G-6 02 H46', 'E-5 01 D03|X20', 'G-5 01 J47|=== S91', 'C-6 01 Q32|C-3 02 F10'],
      instruments: [
        { action: 3, fadeOut: 100 },
        {
          volume: {
            points: [
              [0, 64],
              [9, 10],
            ],
          },
        },
      ],
      samples: [{ data: sine(900, 20) }, { data: sine(50, 17), loop: [10, 50], pingPong: true }],
    }),
  );
  const program = `
    import { Session } from 'node:inspector/promises';
    import { Sequencer } from '${RUNTIME}';
    const sequencer = new Sequencer({ looping: true });
    sequencer.play(Uint8Array.of(${song}));
    const [left, right] = [new Float32Array(128), new Float32Array(128)];
    const pull = (count) => { for (let i = 0; i < count; i++) sequencer.render(left, right); };
    for (let i = 0; i < 20; i++) pull(20_000);
    const session = new Session();
    session.connect();
    await session.post('HeapProfiler.startSampling', { samplingInterval: 256, includeObjectsCollectedByMinorGC: true });
    pull(100_000);
    const total = ({ selfSize, children }) => children.reduce((sum, child) => sum + total(child), selfSize);
    console.log(total((await session.post('HeapProfiler.stopSampling')).profile.head));`;
  const flags = ['--no-concurrent-recompilation', '--input-type=module'];
  const bytes = Number(execFileSync(process.execPath, [...flags, '-e', program], { encoding: 'utf8' }));
  // The profiler itself takes a little. The smallest object on each of these 14,000 ticks would make 224,000 bytes.
  expect(bytes).toBeLessThan(50_000);
});
