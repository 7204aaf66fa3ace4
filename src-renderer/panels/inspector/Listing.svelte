<!-- @component The last part of an inspector: a long list that takes the room that is left. -->
<script lang="ts">
  import type { Snippet } from 'svelte';
  import { formatFigure } from '../../../engine/model/figures.ts';

  const { title, count, children }: { title: string; count: number; children: Snippet } = $props();
</script>

<div>
  <h3>{title} <span class="muted figure">{formatFigure(count)}</span></h3>
  {#if count > 0}{@render children()}{/if}
</div>

<style>
  div {
    display: flex;
    flex: 1 0 130px;
    flex-direction: column;
    min-height: 0;

    & :global(.row) {
      padding: 0 12px;
    }
  }
  h3 {
    padding: 10px 12px 4px;
    font-size: var(--text-small);
    font-weight: 600;
  }
  span {
    margin-left: 3px;
    font-weight: 400;
  }
</style>
