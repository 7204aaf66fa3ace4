<!-- @component What a gesture says, beside the pointer. -->
<script lang="ts">
  import { clamp, type Point, type Rect } from '../../engine/model/geometry.ts';
  import CapacityBars from '../controls/CapacityBars.svelte';
  import { view } from '../state/view.svelte.ts';
  import type { Readout } from '../tools/tool.ts';

  const GAP_PIXELS = 16;

  const { readout, about, at }: { readout: Readout; about?: Rect; at: Point } = $props();

  let width = $state(0);
  let height = $state(0);

  /** Beside what the gesture is about or, where there is no room for that, beside the pointer. */
  const left = $derived.by(() => {
    const [x, , span] = about ? view.camera.projection.box(about) : [at.x, 0, 0];
    const sides = [
      [Math.min(x, at.x), Math.max(x + span, at.x)],
      [at.x, at.x],
    ];
    const spots = sides.flatMap(([from, to]) => [to + GAP_PIXELS, from - GAP_PIXELS - width]);
    return Math.round(spots.find((spot) => spot >= 0 && spot + width <= view.camera.width) ?? GAP_PIXELS);
  });
  const top = $derived(
    Math.round(clamp(at.y - GAP_PIXELS, GAP_PIXELS, view.camera.height - height - GAP_PIXELS)),
  );
</script>

<div
  class="readout"
  role="status"
  aria-label="Gesture"
  style:translate="{left}px {top}px"
  bind:offsetWidth={width}
  bind:offsetHeight={height}
>
  <p class="clip title">{readout.title}</p>
  {#each readout.lines as { text, tone }, index (index)}<p class={tone ?? 'muted'}>{text}</p>{/each}
  {#if readout.capacities}<CapacityBars capacities={readout.capacities} />{/if}
</div>

<style>
  .readout {
    position: absolute;
    top: 0;
    left: 0;
    display: grid;
    grid-template-columns: minmax(0, 1fr);
    gap: 1px;
    width: 232px;
    padding: 6px 9px 7px;
    border: 1px solid var(--border-strong);
    border-radius: var(--radius);
    background: var(--surface-raised);
    font-size: var(--text-small);
    font-variant-numeric: tabular-nums;
    overflow-wrap: anywhere;
    pointer-events: none;
    will-change: translate;
  }
  .title {
    font-weight: 600;
  }
</style>
