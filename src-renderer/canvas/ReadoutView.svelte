<!-- @component What a gesture says, beside the pointer. -->
<script lang="ts">
  import { clamp, type Point } from '../../engine/model/geometry.ts';
  import CapacityBars from '../controls/CapacityBars.svelte';
  import { view } from '../state/view.svelte.ts';
  import type { Readout } from '../tools/tool.ts';

  const GAP_PIXELS = 22;

  const { readout, at }: { readout: Readout; at: Point } = $props();

  let width = $state(0);
  let height = $state(0);

  /** After the pointer, or before it where the canvas ends. */
  function beside(pointer: number, size: number, room: number): number {
    const after = pointer + GAP_PIXELS;
    return Math.round(clamp(after + size < room ? after : pointer - GAP_PIXELS - size, 4, room - size - 4));
  }
</script>

<div
  class="readout"
  role="status"
  aria-label="Gesture"
  style:translate="{beside(at.x, width, view.camera.width)}px {beside(at.y, height, view.camera.height)}px"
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
