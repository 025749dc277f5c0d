import { spawn } from 'node:child_process';
import { getEventListeners, once } from 'node:events';
import { afterEach, describe, expect, it } from 'vitest';
import { Tick } from '../../../src/runtime/tick/index.js';
import { createRandom } from '../../support/random.js';

const TICK_MS = 1000 / 60;

/** Its timers fire straight away, with the time set to when they were due plus `lateness()`. */
function useClock({ lateness = () => 0, start = 0 } = {}) {
  const clock = {
    time: start,
    listeners: new Set(),
    now: () => clock.time,
    setTimer(callback, milliseconds) {
      const due = clock.time + milliseconds;
      const timer = setImmediate(() => {
        clock.time = Math.max(clock.time, due + lateness());
        callback();
      });
      return () => clearImmediate(timer);
    },
    onInput(callback) {
      clock.listeners.add(callback);
      return () => clock.listeners.delete(callback);
    },
  };
  Tick.init(clock);
  return clock;
}

afterEach(() => Tick.shutdown());

describe('clocks', () => {
  it('count from init, each at its rate', () => {
    useClock({ start: 5000 }).time += 2500.25;
    expect([Tick.read(), Tick.readMs(), Tick.readUs()]).toEqual([150, 2500, 2_500_250]);
    expect(Number(Tick.readHighPrecision()) / Tick.highPrecisionFrequency).toBe(2.50025);
  });

  it('start by themselves', () => {
    expect(Tick.isInitialized).toBe(false);
    Tick.read();
    expect(Tick.isInitialized).toBe(true);
  });

  it.each([
    ['read', TICK_MS],
    ['readMs', 1],
    ['readUs', 0.001],
  ])('%s wraps at 32 bits, and elapsed sees through it', (name, unit) => {
    const clock = useClock();
    clock.time = (2 ** 32 - 1.5) * unit;
    const before = Tick[name]();
    clock.time += 5 * unit;
    expect([before, Tick[name](), Tick.elapsed(before, Tick[name]())]).toEqual([2 ** 32 - 2, 3, 5]);
  });

  it('move the mark only when told', () => {
    useClock().time = 1000;
    expect([Tick.read(), Tick.mark, Tick.readAndMark(), Tick.mark]).toEqual([60, 0, 60, 60]);
  });
});

describe('wait', () => {
  it('does not drift over a minute of early timers, late timers and uneven work', async () => {
    const random = createRandom();
    const clock = useClock({ lateness: () => (random(20) ? random(6) - 1 : 30) });
    for (let turn = 1; turn <= 3600; turn++) {
      clock.time += random(8);
      expect(await Tick.wait()).toBe(1);
      expect(Tick.read()).toBeGreaterThanOrEqual(turn);
    }
    expect(Tick.mark).toBe(3600);
  });

  it('starts afresh after a stall, and says how long it was', async () => {
    const clock = useClock();
    clock.time = 10_000;
    expect(await Tick.wait()).toBe(600);
    expect(await Tick.wait(30)).toBe(30);
    expect(clock.time).toBeCloseTo(10_500);
  });

  it('waits across the wrap', async () => {
    const clock = useClock();
    clock.time = (2 ** 32 - 1.5) * TICK_MS;
    Tick.readAndMark();
    expect([await Tick.wait(5), Tick.mark, Tick.read()]).toEqual([5, 3, 3]);
  });

  it('does not wait for 0, and refuses what is no count', async () => {
    const clock = useClock();
    expect([await Tick.wait(0), clock.time]).toEqual([0, 0]);
    for (const count of [-1, 0.5, Number.NaN])
      await expect(Tick.wait(count)).rejects.toMatchObject({ code: 'invalid-argument' });
  });

  it('waitOneTick ignores an old mark', async () => {
    const clock = useClock();
    clock.time = 3.5 * TICK_MS;
    await Tick.waitOneTick();
    expect(clock.time).toBeCloseTo(4 * TICK_MS);
  });

  it('rejects on abort, and leaves no listener', async () => {
    useClock();
    const controller = new AbortController();
    await Tick.wait(1, controller.signal);
    expect(getEventListeners(controller.signal, 'abort')).toEqual([]);
    const waiting = Tick.wait(60, controller.signal);
    controller.abort(new Error('stop'));
    await expect(waiting).rejects.toThrow('stop');
    expect(Tick.mark).toBe(1);
  });

  it('never ends early on the real clock', async () => {
    const start = Tick.readAndMark();
    await Tick.wait(3);
    expect(Tick.elapsed(start)).toBeGreaterThanOrEqual(3);
  });
});

describe('waitEvent', () => {
  it('times out', async () => {
    const clock = useClock();
    expect([await Tick.waitEvent(120), Tick.mark, clock.listeners.size]).toEqual([false, 120, 0]);
  });

  it('ends on input, and marks that moment', async () => {
    const clock = useClock();
    const waiting = Tick.waitEvent();
    clock.time = 500;
    for (const listener of clock.listeners) listener();
    expect([await waiting, Tick.mark, clock.listeners.size]).toEqual([true, 30, 0]);
  });

  it('ends on a signal, even one that has aborted already', async () => {
    useClock();
    const controller = new AbortController();
    const waiting = Tick.waitEvent(0, controller.signal);
    controller.abort();
    expect([await waiting, await Tick.waitEvent(0, controller.signal)]).toEqual([true, true]);
  });

  it('hears standard input in Node, and then lets the process end', async () => {
    const module = new URL('../../../dist/runtime/tick/index.js', import.meta.url);
    const code = `import { Tick } from ${JSON.stringify(module)}; process.exitCode = (await Tick.waitEvent()) ? 7 : 1;`;
    const child = spawn(process.execPath, ['--input-type=module', '-e', code]);
    child.stdin.write('\n');
    expect((await once(child, 'exit'))[0]).toBe(7);
  });
});
