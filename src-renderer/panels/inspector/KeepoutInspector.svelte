<script lang="ts">
  import Field from '../../controls/Field.svelte';
  import NumberField from '../../controls/NumberField.svelte';
  import Section from '../../controls/Section.svelte';
  import Segmented from '../../controls/Segmented.svelte';
  import TextField from '../../controls/TextField.svelte';
  import { changeShape, renameShape, setRects } from '../../editing/shapes.ts';
  import { edits } from '../../state/edits.svelte.ts';
  import type { Shape } from '../../state/shapes.ts';
  import Heading from './Heading.svelte';
  import RectList from './RectList.svelte';

  const KINDS = [
    { value: 'hard', title: 'No cells' },
    { value: 'capped', title: 'Density cap' },
  ] as const;
  const FIRST_CAP = 0.5;

  const { shape }: { shape: Shape } = $props();
  const cap = $derived(edits.constraints.keepouts[shape.index].maxDensity);

  function setCap(maxDensity: number | undefined): void {
    changeShape(`Change ${shape.name}`, { list: 'keepouts', index: shape.index }, { maxDensity });
  }
</script>

<Heading title={shape.name} kind="Keep-out" />
<Section title="Rule">
  <Field label="Name">
    <TextField required value={shape.name} onchange={(name) => renameShape(shape, name)} />
  </Field>
  <Segmented
    label="Kind"
    options={KINDS}
    value={cap === undefined ? 'hard' : 'capped'}
    onchange={(kind) => setCap(kind === 'hard' ? undefined : (cap ?? FIRST_CAP))}
  />
  {#if cap !== undefined}
    <Field label="At most">
      <NumberField
        value={100 * cap}
        min={0}
        max={100}
        unit="%"
        onchange={(percent = 0) => setCap(percent / 100)}
      />
    </Field>
  {/if}
</Section>
<RectList rects={shape.rects} onchange={(rects) => setRects('Reshape', shape, rects)} />
