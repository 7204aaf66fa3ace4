<!-- @component A labelled line of a form. -->
<script lang="ts">
  import type { Snippet } from 'svelte';

  const { label, hint, children }: { label: string; hint?: string; children: Snippet } = $props();
</script>

<label title={hint}>
  <span class="muted clip">{label}</span>
  {@render children()}
</label>

<style>
  label {
    display: grid;
    grid-template-columns: var(--label-width, 84px) minmax(0, 1fr);
    align-items: center;
    gap: 8px;
    min-height: var(--control-height);
  }
</style>
