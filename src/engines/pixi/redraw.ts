// PixiJS keeps what it has worked out for each object, and does not notice a texture or a font that changes under it.
import {
  AbstractRenderer,
  AbstractText,
  AnimatedSprite,
  CanvasTextMetrics,
  Container,
  Graphics,
  ViewContainer,
} from 'pixi.js';

/** The stages that have been refreshed since the last reload. Undefined before the first. */
let refreshed: WeakSet<Container> | undefined;

/** Has every stage worked out anew before it is next drawn. The adapter is given no stage, so it learns of them there. */
export function redrawEverything(): void {
  if (!refreshed) watchRenderers();
  refreshed = new WeakSet();
  CanvasTextMetrics.clearMetrics();
}

function watchRenderers(): void {
  const { render } = AbstractRenderer.prototype;
  AbstractRenderer.prototype.render = function (this: unknown, ...args: [Container | { container: Container }]): void {
    const stage = args[0] instanceof Container ? args[0] : args[0].container;
    if (!refreshed?.has(stage)) refresh(stage);
    refreshed?.add(stage);
    Reflect.apply(render, this, args);
  };
}

function refresh(container: Container): void {
  if (container.renderGroup) container.renderGroup.structureDidChange = true;
  if (container.isCachedAsTexture) container.updateCacheTexture();
  if (container instanceof AbstractText) container.style.update();
  if (container instanceof Graphics) container.context.dirty = true;
  // Its animation may have lost the frame that it is on.
  if (container instanceof AnimatedSprite) container.currentFrame = Math.max(0, container.currentFrame);
  if (container instanceof ViewContainer) container.unload();
  for (const child of container.children) refresh(child);
}
