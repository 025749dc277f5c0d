import { bar, h, messageOf, note } from '../dom.js';

/** Starts playing, and gives the function that stops. It calls `onEnd` if it ends by itself. */
export type Start = (context: AudioContext, onEnd: () => void) => Promise<() => void> | (() => void);

let shared: AudioContext | undefined;

/** A play button and a clock. Playing stops when `signal` aborts. */
export function player(start: Start, seconds: number, signal: AbortSignal): HTMLElement {
  const button = h('button', { className: 'play' }, 'Play');
  const progress = h('progress', { max: seconds || 1, value: 0, ariaLabel: 'Position' });
  const clock = note('');
  const showTime = (time: number): void => {
    progress.value = time;
    clock.textContent = `${timeOf(time)} / ${timeOf(seconds)}`;
  };
  let playing: AbortController | undefined;
  const stop = (): void => {
    playing?.abort();
    playing = undefined;
    button.textContent = 'Play';
    showTime(0);
  };

  const play = async ({ signal: stopped }: AbortController): Promise<void> => {
    button.textContent = 'Stop';
    // Browsers let a context make sound only if a gesture made it.
    shared ??= new AudioContext();
    const context = shared;
    const silence = await start(context, () => stopped.aborted || stop());
    if (stopped.aborted) return silence();
    stopped.addEventListener('abort', silence);
    const began = context.currentTime;
    while (!stopped.aborted) {
      showTime(Math.min(context.currentTime - began, seconds));
      await new Promise(requestAnimationFrame);
    }
  };
  button.addEventListener('click', () => {
    if (playing) return stop();
    playing = new AbortController();
    play(playing).catch((error) => {
      stop();
      clock.textContent = messageOf(error);
    });
  });
  signal.addEventListener('abort', stop);
  showTime(0);
  return bar(button, progress, clock);
}

function timeOf(seconds: number): string {
  const tenths = Math.round(seconds * 10);
  return `${Math.floor(tenths / 600)}:${((tenths % 600) / 10).toFixed(1).padStart(4, '0')}`;
}
