<!-- @component What became of the cells, as a bar and its legend. -->
<script lang="ts">
  import { FATE_LOOKS } from '../../../../engine/diff/fates.ts';
  import { CELL_FATES, type RunDiff } from '../../../../engine/diff/types.ts';
  import { formatFigure } from '../../../../engine/model/figures.ts';
  import { theme } from '../../../state/theme.svelte.ts';
  import { fateColour } from './drawing.ts';

  const { diff }: { diff: RunDiff } = $props();

  const { counts, moved, meanDistance, maxDistance } = $derived(diff.cells);
  const fates = $derived(CELL_FATES.filter((fate) => fate === 'kept' || counts[fate] > 0));
  const total = $derived(fates.reduce((sum, fate) => sum + counts[fate], 0));
</script>

<!-- svelte-ignore a11y_no_noninteractive_tabindex -->
<section aria-label="What became of the cells" tabindex="0">
  {#each [diff.before, diff.after].filter(({ legal }) => !legal) as side, index (index)}
    <p class="error">{side.label} is not legal.</p>
  {/each}
  <div class="bar">
    {#each fates as fate (fate)}<span
        style:flex={counts[fate] / total}
        style:background={fateColour(fate, theme.inks)}
      ></span>{/each}
  </div>
  {#each fates as fate (fate)}
    <p class="inline" title={FATE_LOOKS[fate].meaning}>
      <span class="swatch" style:background={fateColour(fate, theme.inks)}></span>
      <span class="grow">{FATE_LOOKS[fate].title}</span>
      <span class="figure">{formatFigure(counts[fate])}</span>
      <span class="figure muted share">{formatFigure((100 * counts[fate]) / total, '%')}</span>
    </p>
  {/each}
  {#if moved > 0}
    <p class="muted">
      Mean move {formatFigure(meanDistance, diff.unit)}, longest {formatFigure(maxDistance, diff.unit)}
    </p>
  {/if}
</section>

<style>
  section {
    gap: 3px;
    padding: 10px 12px 6px;
    overflow-y: auto;
  }
  .bar {
    display: flex;
    flex: none;
    gap: 1px;
    height: 6px;
    margin-bottom: 4px;
    overflow: hidden;
    border-radius: 3px;

    & span {
      min-width: 2px;
    }
  }
  .share {
    width: 48px;
    text-align: right;
  }
</style>
