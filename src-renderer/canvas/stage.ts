import Konva from 'konva/lib/Core';
import type { Layer } from 'konva/lib/Layer';
import type { Shape } from 'konva/lib/Shape';
import type { Inks } from '../state/theme.svelte.ts';
import { Pen, type Painter } from './pen.ts';
import type { Projection } from './projection.ts';

/**
 * A Konva stage whose layers are drawn on request and at once, so that an effect that asks for one depends
 * on exactly the state that its painter reads. Nothing is drawn while that state rests.
 */
export class Stage {
  readonly #stage: InstanceType<typeof Konva.Stage>;
  readonly #layers: readonly { layer: Layer; shape: Shape }[];

  constructor(container: HTMLDivElement, layerCount: number) {
    Konva.autoDrawEnabled = false;
    this.#stage = new Konva.Stage({ container, listening: false });
    this.#layers = Array.from({ length: layerCount }, () => {
      const [layer, shape] = [new Konva.Layer({ listening: false }), new Konva.Shape()];
      this.#stage.add(layer.add(shape));
      return { layer, shape };
    });
  }

  draw(layerIndex: number, projection: Projection, inks: Inks, painter: Painter): void {
    const { width, height } = projection;
    const { layer, shape } = this.#layers[layerIndex];
    if (this.#stage.width() !== width || this.#stage.height() !== height) this.#stage.size({ width, height });
    shape.sceneFunc((context) => painter(new Pen(context._context, projection, inks)));
    layer.drawScene();
    // Konva draws every layer when the stage is resized, which must not run a painter for the old size.
    shape.sceneFunc(() => undefined);
  }

  destroy(): void {
    this.#stage.destroy();
  }
}
