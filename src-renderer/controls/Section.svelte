<!-- @component A titled part of a side panel. -->
<script lang="ts">
  import type { Snippet } from 'svelte';

  const { title, actions, children }: { title: string; actions?: Snippet; children: Snippet } = $props();
</script>

<section>
  <div class="inline heading">
    <h3 class="grow clip">{title}</h3>
    {@render actions?.()}
  </div>
  {@render children()}
</section>

<style>
  section {
    display: grid;
    grid-template-columns: minmax(0, 1fr);
    gap: 4px;
    padding: 6px 12px 10px;
    border-bottom: 1px solid var(--border);

    &:last-child {
      border-bottom: 0;
    }
  }
  .heading {
    gap: 2px;
    height: var(--control-height);
  }
  h3 {
    font-size: var(--text-small);
    font-weight: 600;
  }
</style>
