<!-- @component Fields that belong together, with a line on what they are for. -->
<script lang="ts">
  import type { Snippet } from 'svelte';

  const { title, note, children }: { title: string; note?: string; children: Snippet } = $props();
</script>

<div role="group" aria-label={title}>
  <p><strong>{title}</strong> <span class="muted">{note}</span></p>
  {@render children()}
</div>

<style>
  div {
    --label-width: 124px;
    display: grid;
    grid-template-columns: minmax(0, 1fr);
    gap: 5px;

    &:not(:first-child) {
      margin-top: 4px;
      padding-top: 10px;
      border-top: 1px solid var(--border);
    }
  }
  strong {
    margin-right: 4px;
    font-weight: 600;
  }
</style>
