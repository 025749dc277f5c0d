/** The game has one button. */
export function onPress(listener: () => void): void {
  addEventListener('keydown', listener);
  addEventListener('pointerup', listener);
}
