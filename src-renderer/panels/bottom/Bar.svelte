<!-- @component The line of controls above a panel's content. -->
<script lang="ts">
  import type { Snippet } from 'svelte';

  const { children }: { children: Snippet } = $props();
</script>

<div class="inline">{@render children()}</div>

<style>
  div {
    flex: none;
    height: 33px;
    padding: 0 6px 0 10px;
    overflow: auto hidden;
    border-bottom: 1px solid var(--border);
    background: var(--surface);
    scrollbar-width: none;
    white-space: nowrap;
  }
</style>
