import { count } from '../../pipeline/sizes.js';
import type { LiveStatus, Remark } from '../../runtime/live/protocol.js';
import { find, h, note } from './dom.js';

const MAX_REMARKS = 200;

/** Shows how the server and its latest build are doing, and what went wrong with opening an archive. */
export function showStatus(status: LiveStatus | undefined, trouble: Remark | undefined): void {
  const { errors = [], warnings = [] } = status ?? {};
  const state = errors.length > 0 ? ['failed', 'Build failed'] : ['live', 'Live'];
  const [className, textContent] = status ? state : ['', 'Reconnecting'];
  Object.assign(find('#status'), { className, textContent });

  const lastGood = status?.archives.length ? ' Games still get the last good archive.' : '';
  find('#problems').replaceChildren(
    ...list('errors', 'The archive cannot be opened.', trouble ? [trouble] : []),
    ...list('errors', `The build has ${count(errors.length, 'error')}.${lastGood}`, errors),
    ...list('warnings', count(warnings.length, 'warning'), warnings),
  );
}

function list(className: 'errors' | 'warnings', summary: string, remarks: Remark[]): HTMLElement[] {
  if (remarks.length === 0) return [];
  const lines = remarks.slice(0, MAX_REMARKS).map(({ where, message }) => h('p', {}, h('b', {}, where), ` ${message}`));
  if (remarks.length > MAX_REMARKS)
    lines.push(note(`and ${remarks.length - MAX_REMARKS} more`) as HTMLParagraphElement);
  return [h('details', { className, open: className === 'errors' }, h('summary', {}, summary), ...lines)];
}
