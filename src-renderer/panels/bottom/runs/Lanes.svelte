<!-- @component One row of the tree of runs. -->
<script lang="ts" module>
  export const LANE_PIXELS = 11;
</script>

<script lang="ts">
  import type { LaneRow } from './lanes.ts';

  const { row, current }: { row: LaneRow; current: boolean } = $props();

  const xOf = (lane: number): number => (lane + 0.5) * LANE_PIXELS;
  const x = $derived(xOf(row.lane));
  const lines = $derived([
    ...row.passing.map((lane) => `M${xOf(lane)} 0V24`),
    row.hasChild ? `M${x} 0V12` : '',
    row.parentLane === undefined
      ? ''
      : `M${x} 12C${x} 20 ${xOf(row.parentLane)} 17 ${xOf(row.parentLane)} 24`,
  ]);
</script>

<svg width="100%" height="24" aria-hidden="true">
  <path d={lines.join('')} />
  <circle class:current cx={x} cy="12" r="3.25" />
</svg>

<style>
  svg {
    display: block;
    overflow: visible;
    fill: none;
    stroke: var(--border-strong);
    stroke-width: 1.5;
  }
  circle {
    fill: var(--surface);
    stroke: var(--text-muted);
  }
  .current {
    fill: var(--accent);
    stroke: var(--accent);
  }
</style>
