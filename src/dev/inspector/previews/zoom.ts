import { h } from '../dom.js';

const STEPS = [0.125, 0.25, 0.5, 1, 2, 3, 4, 6, 8, 12, 16, 24, 32];
const LARGEST_FIRST_ZOOM = 8;

/** The zoom at which a picture fits the preview. */
export function firstZoom(width: number, height: number): number {
  const room = roomForPreview();
  return zoomWithin(Math.min(room.width / width, room.height / height, LARGEST_FIRST_ZOOM));
}

/** The largest step that is no more than `most`. */
export function zoomWithin(most: number): number {
  return STEPS.findLast((step) => step <= most) ?? STEPS[0];
}

export function zoomSlider(first: number, onZoom: (zoom: number) => void): HTMLElement {
  const slider = h('input', { type: 'range', min: '0', max: `${STEPS.length - 1}`, value: `${STEPS.indexOf(first)}` });
  const readout = h('output', { ariaHidden: 'true' });
  const describe = (zoom: number): void => {
    readout.value = zoom < 1 ? `1/${1 / zoom}` : `${zoom}×`;
    slider.ariaValueText = readout.value;
  };
  slider.addEventListener('input', () => {
    describe(STEPS[slider.valueAsNumber]);
    onZoom(STEPS[slider.valueAsNumber]);
  });
  describe(first);
  return h('label', {}, 'Zoom', slider, readout);
}

/** A backdrop that scrolls, by keyboard too. */
export function stageFor(content: HTMLElement): HTMLElement {
  return h('div', { className: 'stage', tabIndex: 0, role: 'group', ariaLabel: 'Preview' }, content);
}

/** How many pixels a preview has to fill, at a guess, before it is on the page. */
export function roomForPreview(): { width: number; height: number } {
  const { clientWidth = 0, clientHeight = 0 } = document.querySelector('.preview') ?? {};
  const [padding, controls] = [32, 48];
  return { width: clientWidth - padding, height: clientHeight - padding - controls };
}
