import { find } from './dom.js';

/** Calls back with each file that is dropped on the page, or picked with its button. */
export function onFileOffered(callback: (file: File) => void): void {
  const picker = find<HTMLInputElement>('#file');
  find('#open').addEventListener('click', () => picker.click());
  picker.addEventListener('change', () => {
    for (const file of picker.files ?? []) callback(file);
    // Otherwise picking the same file again would be no change.
    picker.value = '';
  });

  const showTarget = (isShown: boolean): boolean => document.body.classList.toggle('dropping', isShown);
  addEventListener('dragover', (event) => {
    if (showTarget(event.dataTransfer?.types.includes('Files') ?? false)) event.preventDefault();
  });
  addEventListener('dragleave', ({ relatedTarget }) => relatedTarget ?? showTarget(false));
  addEventListener('drop', (event) => {
    showTarget(false);
    for (const file of event.dataTransfer?.files ?? []) {
      event.preventDefault();
      callback(file);
    }
  });
}
