import { execFileSync } from 'node:child_process';
import { expect, test } from 'vitest';
import { importModule } from '../../../src/runtime/song/index.js';
import { it, sine } from './modules.js';

const RUNTIME = new URL('../../../dist/runtime/index.js', import.meta.url);

test('once it is warm, mixing allocates nothing', () => {
  const song = importModule(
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
