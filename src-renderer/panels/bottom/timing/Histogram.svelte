<script lang="ts">
  import { formatCount } from '../../../../engine/model/figures.ts';
  import type { SlackHistogram } from '../../../../engine/timing/report.ts';
  import { axisLabels } from '../axis.ts';

  /** So that a handful of failing endpoints shows beside thousands. */
  const LEAST_BAR_PERCENT = 4;

  const { histogram }: { histogram: SlackHistogram } = $props();

  const { start, step, counts } = $derived(histogram);
  const most = $derived(Math.max(...counts));
  const edges = $derived(axisLabels([...counts, 0].map((_, bin) => (Math.round(start / step) + bin) * step)));
  const total = $derived(
    formatCount(
      counts.reduce((sum, count) => sum + count, 0),
      'endpoint',
    ),
  );
</script>

<figure>
  <div class="bars" role="img" aria-label="Slack of {total}, from {edges[0]} to {edges.at(-1)} ns">
    {#each counts as count, bin (bin)}
      <span title="{formatCount(count, 'endpoint')} from {edges[bin]} to {edges[bin + 1]} ns">
        <i
          class:failing={start + (bin + 0.5) * step < 0}
          style:height="{count && Math.max(LEAST_BAR_PERCENT, (100 * count) / most)}%"
        ></i>
      </span>
    {/each}
  </div>
  <figcaption class="muted figure">
    <span>{edges[0]} ns</span><span>Estimated slack of {total}</span><span>{edges.at(-1)} ns</span>
  </figcaption>
</figure>

<style>
  figure {
    display: flex;
    flex: 1;
    flex-direction: column;
    min-height: 56px;
    margin: 0;
    padding: 6px 10px 3px;
  }
  .bars {
    display: flex;
    flex: 1;
    gap: 1px;
    min-height: 0;
    border-bottom: 1px solid var(--border-strong);

    & span {
      position: relative;
      flex: 1;

      &:hover {
        background: var(--hover);
      }
    }
  }
  i {
    position: absolute;
    inset: auto 0 0;
    border-radius: 1px 1px 0 0;
    background: var(--canvas-cell);
  }
  .failing {
    background: var(--error);
  }
  figcaption {
    display: flex;
    justify-content: space-between;
    padding-top: 2px;
    font-size: var(--text-small);
  }
</style>
