<!-- @component A sweep's runs, one measure against another, with the best trade-offs joined. -->
<script lang="ts">
  import { formatFigure } from '../../../../engine/model/figures.ts';
  import type { RunSummary } from '../../../../src-main/api/contract.ts';
  import { showMeasure, type Measure } from '../run-facts.ts';

  interface Props {
    runs: readonly RunSummary[];
    across: Measure;
    up: Measure;
    tradeOffs: readonly number[];
    chosen?: number;
    onchoose: (run: number) => void;
  }

  const MARGIN = { left: 72, right: 14, top: 8, bottom: 22 };
  /** Between the axes and the outermost points, in pixels. */
  const INSET = 9;

  const { runs, across, up, tradeOffs, chosen, onchoose }: Props = $props();
  let width = $state(0);
  let height = $state(0);

  const plotted = $derived(
    runs.filter((run) => Number.isFinite(across.of(run)) && Number.isFinite(up.of(run))),
  );

  function scaleOf(
    measure: Measure,
    from: number,
    to: number,
  ): { at(run: RunSummary): number; ends: string[] } {
    const values = plotted.map((run) => measure.of(run) ?? 0);
    const [low, high] = [Math.min(...values), Math.max(...values)];
    return {
      at: (run) => from + (to - from) * (high > low ? ((measure.of(run) ?? 0) - low) / (high - low) : 0.5),
      ends: [low, high].map((value) => formatFigure(value, measure.unit)),
    };
  }

  const [right, bottom] = $derived([width - MARGIN.right, height - MARGIN.bottom]);
  const x = $derived(scaleOf(across, MARGIN.left + INSET, right - INSET));
  const y = $derived(scaleOf(up, bottom - INSET, MARGIN.top + INSET));
  const front = $derived(
    plotted.filter(({ id }) => tradeOffs.includes(id)).sort((a, b) => x.at(a) - x.at(b)),
  );
</script>

<div bind:clientWidth={width} bind:clientHeight={height}>
  <svg {width} {height} role="img" aria-label="{up.title} against {across.title.toLowerCase()} for each run">
    <path class="axes" d="M{MARGIN.left} {MARGIN.top}V{bottom}H{right}" />
    <g text-anchor="end">
      <text x={MARGIN.left - 6} y={MARGIN.top + INSET + 3}>{y.ends[1]}</text>
      <text x={MARGIN.left - 6} y={(MARGIN.top + bottom) / 2 + 3}>{up.title}</text>
      <text x={MARGIN.left - 6} y={bottom - INSET + 3}>{y.ends[0]}</text>
      <text x={right} y={bottom + 14}>{x.ends[1]}</text>
    </g>
    <text x={MARGIN.left} y={bottom + 14}>{x.ends[0]}</text>
    <text x={(MARGIN.left + right) / 2} y={bottom + 14} text-anchor="middle">{across.title}</text>
    <polyline points={front.map((run) => `${x.at(run)},${y.at(run)}`).join(' ')} />
    {#each plotted as run (run.id)}
      <!-- The table offers the same choice by keyboard. -->
      <!-- svelte-ignore a11y_click_events_have_key_events, a11y_no_static_element_interactions -->
      <circle
        class:best={tradeOffs.includes(run.id)}
        class:chosen={run.id === chosen}
        cx={x.at(run)}
        cy={y.at(run)}
        r="4"
        onclick={() => onchoose(run.id)}
      >
        <title>Run {run.id}: {showMeasure(across, run)}, {showMeasure(up, run)}</title>
      </circle>
    {/each}
  </svg>
</div>

<style>
  div {
    flex: 1;
    contain: strict;
  }
  text {
    fill: var(--text-muted);
    font-size: 10px;
    font-variant-numeric: tabular-nums;
  }
  .axes {
    fill: none;
    stroke: var(--border-strong);
  }
  polyline {
    fill: none;
    stroke: var(--accent);
    stroke-dasharray: 3 3;
  }
  circle {
    fill: var(--surface);
    stroke: var(--text-muted);
    stroke-width: 1.25;
    cursor: pointer;
  }
  .best {
    fill: var(--accent);
    stroke: var(--accent);
  }
  .chosen {
    stroke: var(--text);
    stroke-width: 2.5;
  }
</style>
