import Konva from 'konva/lib/Core';
import type { Inks } from '../state/theme.svelte.ts';
import { Pen, type Painter } from './pen.ts';
import type { Projection } from './projection.ts';

/**
 * A Konva stage whose layers are drawn on request and at once, so that an effect that asks for one depends
 * on exactly the state that its painter reads. Nothing is drawn while that state rests.
 */
export class Stage {
  readonly #stage: InstanceType<typeof Konva.Stage>;

  constructor(container: HTMLDivElement, layerCount: number) {
    Konva.autoDrawEnabled = false;
    this.#stage = new Konva.Stage({ container, listening: false });
    for (let layer = 0; layer < layerCount; layer++) {
      this.#stage.add(new Konva.Layer({ listening: false }).add(new Konva.Shape()));
    }
  }

  draw(layerIndex: number, projection: Projection, inks: Inks, painter: Painter): void {
    const { width, height } = projection;
    if (this.#stage.width() !== width || this.#stage.height() !== height) {
      for (const layer of this.#stage.getLayers()) layer.children[0].setAttr('sceneFunc', undefined);
      this.#stage.size({ width, height });
    }
    const layer = this.#stage.getLayers()[layerIndex];
    const shape = layer.children[0] as InstanceType<typeof Konva.Shape>;
    shape.sceneFunc((context) => painter(new Pen(context._context, projection, inks)));
    layer.drawScene();
  }

  destroy(): void {
    this.#stage.destroy();
  }
}
