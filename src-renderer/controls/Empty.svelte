<!-- @component What an empty panel shows: a line saying what to do. -->
<script lang="ts">
  import type { Snippet } from 'svelte';

  const { text, children }: { text: string; children?: Snippet } = $props();
</script>

<div>
  <p class="muted">{text}</p>
  {@render children?.()}
</div>

<style>
  div {
    display: grid;
    flex: 1;
    place-content: center;
    justify-items: center;
    gap: 10px;
    padding: 16px 20px;
    text-align: center;
    text-wrap: balance;
  }
</style>
