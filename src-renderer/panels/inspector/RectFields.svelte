<script lang="ts">
  import { snapRect } from '../../../engine/constraints/shapes.ts';
  import { heightOf, widthOf, type Rect } from '../../../engine/model/geometry.ts';
  import { shifted } from '../../canvas/projection.ts';
  import LengthField from '../../controls/LengthField.svelte';
  import { scene } from '../../state/scene.svelte.ts';
  import Pair from './Pair.svelte';

  const { rect, onchange }: { rect: Rect; onchange: (rect: Rect) => void } = $props();
  const [x0, y0, x1, y1] = $derived(rect);
  const set = (wanted: Rect): void => onchange(snapRect(scene.design, wanted));
</script>

<Pair>
  <LengthField label="Left" prefix="X" value={x0} onchange={(x) => set(shifted(rect, x - x0, 0))} />
  <LengthField label="Bottom" prefix="Y" value={y0} onchange={(y) => set(shifted(rect, 0, y - y0))} />
  <LengthField
    label="Width"
    prefix="W"
    min={0}
    value={widthOf(rect)}
    onchange={(width) => set([x0, y0, x0 + width, y1])}
  />
  <LengthField
    label="Height"
    prefix="H"
    min={0}
    value={heightOf(rect)}
    onchange={(height) => set([x0, y0, x1, y0 + height])}
  />
</Pair>
