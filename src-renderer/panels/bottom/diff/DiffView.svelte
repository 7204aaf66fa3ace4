<!-- @component Two runs on the layout. It takes the place of the editor's canvas, and shares its camera. -->
<script lang="ts">
  import X from '@lucide/svelte/icons/x';
  import { heatMapOf } from '../../../../engine/diff/field.ts';
  import { legendOfHeatMap } from '../../../canvas/heat-map.ts';
  import LayoutView from '../../../canvas/LayoutView.svelte';
  import LegendView from '../../../canvas/LegendView.svelte';
  import type { Pen } from '../../../canvas/pen.ts';
  import type { Picture } from '../../../canvas/picture.ts';
  import Button from '../../../controls/Button.svelte';
  import Empty from '../../../controls/Empty.svelte';
  import Segmented from '../../../controls/Segmented.svelte';
  import { session } from '../../../state/session.svelte.ts';
  import { theme } from '../../../state/theme.svelte.ts';
  import { view } from '../../../state/view.svelte.ts';
  import Bar from '../Bar.svelte';
  import { comparison, DIFF_MODES, type LoadedComparison } from './comparison.svelte.ts';
  import { colourByFate, colourByModule, fateColour, paintMovement, paintShapes } from './drawing.ts';

  type Side = 'before' | 'after';

  const COLOURINGS = [
    { value: 'module', title: 'Module' },
    { value: 'change', title: 'Change' },
  ] as const;

  const { loaded, mode } = $derived(comparison);
  let colourBy = $derived<'module' | 'change'>(mode === 'arrows' ? 'change' : 'module');
  /** How far across the swipe stands, in percent. */
  let swipe = $state(50);

  function pictureOf(compared: LoadedComparison, side: Side): Picture {
    const { design, placement } = compared[side];
    const byFate = colourByFate(compared, side, theme.inks);
    if (mode !== 'heat') {
      return {
        design,
        placement,
        colouring: colourBy === 'change' ? byFate : colourByModule(design, theme.inks),
      };
    }
    const colouring = { ...byFate, palette: byFate.palette.map(() => fateColour('kept', theme.inks)) };
    return { design, placement, colouring, heatMap: heatMapOf(compared.after, compared.displacement) };
  }

  const before = $derived(loaded && pictureOf(loaded, 'before'));
  const after = $derived(loaded && pictureOf(loaded, 'after'));

  function paintOver(pen: Pen, side: Side): void {
    if (!loaded) return;
    paintShapes(pen, loaded[side]);
    if (mode === 'arrows') paintMovement(pen, loaded);
    if (comparison.marked) pen.frame(comparison.marked, { colour: pen.inks.guide, width: 2 }, 8);
  }

  function close(): void {
    view.takeover = undefined;
  }

  $effect(() => {
    if (!comparison.pair || session.job?.kind === 'run') close();
  });
</script>

{#snippet layout(side: Side, picture: Picture, label: string)}
  <LayoutView {label} {picture} camera={view.camera} overlay={(pen) => paintOver(pen, side)}>
    <span class={['floating', 'tag', { right: mode === 'swipe' && side === 'after' }]}>{label}</span>
  </LayoutView>
{/snippet}

<!-- svelte-ignore a11y_no_noninteractive_element_interactions -->
<section aria-label="Comparison" onkeydown={(event) => event.key === 'Escape' && close()}>
  <Bar>
    <Segmented
      label="Compare by"
      value={mode}
      options={DIFF_MODES}
      onchange={(value) => (comparison.mode = value)}
    />
    {#if mode !== 'heat'}
      <span class="muted colour">Colour</span>
      <Segmented
        label="Colour by"
        value={colourBy}
        options={COLOURINGS}
        onchange={(value) => (colourBy = value)}
      />
    {/if}
    <span class="grow"></span>
    <Button icon={X} variant="quiet" onclick={close}>Back to editing</Button>
  </Bar>
  {#if loaded && before && after}
    {@const labels = [loaded.diff.before.label, loaded.diff.after.label]}
    {#key mode}
      <div class="layouts">
        {#if mode === 'beside'}
          {@render layout('before', before, labels[0])}
          {@render layout('after', after, labels[1])}
        {:else if mode === 'swipe'}
          {@render layout('before', before, labels[0])}
          <div class="cover" style:clip-path="inset(0 0 0 {swipe}%)">
            {@render layout('after', after, labels[1])}
          </div>
          <input
            class="swipe"
            type="range"
            aria-label="Swipe"
            min="0"
            max="100"
            step="any"
            bind:value={swipe}
          />
        {:else}
          {@render layout('after', after, labels.join(' to '))}
        {/if}
        {#if after.heatMap}
          <div class="floating legend">
            Mean distance moved<LegendView legend={legendOfHeatMap(after.heatMap)} />
          </div>
        {:else if colourBy === 'change'}
          <div class="floating legend"><LegendView legend={after.colouring.legend} /></div>
        {/if}
      </div>
    {/key}
  {:else}
    <Empty text="Comparing…" />
  {/if}
</section>

<style>
  section {
    display: flex;
    flex: 1;
    flex-direction: column;
    min-width: 0;
    height: 100%;
  }
  .colour {
    margin-left: 10px;
  }
  .layouts {
    position: relative;
    display: flex;
    flex: 1;
    gap: 2px;
    min-height: 0;
    background: var(--border-strong);
  }
  .cover,
  .swipe {
    position: absolute;
    inset: 0;
  }
  .tag,
  .legend {
    position: absolute;
    z-index: 1;
    left: 8px;
    border-radius: var(--radius);
    box-shadow: 0 0 0 1px var(--border);
    pointer-events: none;
  }
  .tag {
    top: 8px;
    padding: 2px 8px;
    font-weight: 600;

    &.right {
      right: 8px;
      left: auto;
    }
  }
  .legend {
    bottom: 8px;
    padding: 4px 10px 8px;
  }
  /* A slider whose thumb is the dividing line, so that the layout under its track still pans. */
  .swipe {
    --grip: 16px;
    left: calc(var(--grip) / -2);
    width: calc(100% + var(--grip));
    height: 100%;
    border: 0;
    outline: none;
    appearance: none;
    pointer-events: none;

    &::-webkit-slider-runnable-track {
      height: 100%;
    }
    &::-webkit-slider-thumb {
      width: var(--grip);
      height: 100%;
      background: var(--handle);
      appearance: none;
      cursor: ew-resize;
      pointer-events: auto;
    }
    &::-moz-range-thumb {
      width: var(--grip);
      height: 100%;
      border: 0;
      background: var(--handle);
      pointer-events: auto;
    }
    --line: var(--text);
    --handle:
      radial-gradient(circle, var(--surface) 4px, var(--line) 5px 7px, transparent 8px),
      linear-gradient(var(--line) 0 0) center / 2px 100% no-repeat;
    &:focus-visible {
      --line: var(--accent);
    }
  }
</style>
