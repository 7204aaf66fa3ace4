<script lang="ts">
  import Search from '@lucide/svelte/icons/search';
  import type { Snippet } from 'svelte';

  interface Props {
    value: string;
    label: string;
    onenter?: () => void;
    children?: Snippet;
  }

  let { value = $bindable(), label, onenter, children }: Props = $props();
</script>

<div class="inline">
  <Search size={12} class="muted" aria-hidden="true" />
  <input
    class="grow"
    type="search"
    spellcheck="false"
    aria-label={label}
    placeholder="Name or pattern*"
    bind:value
    onkeydown={(event) => event.key === 'Enter' && onenter?.()}
  />
  {@render children?.()}
</div>

<style>
  div {
    position: relative;
    flex: none;
    gap: 2px;
    padding: 6px 8px;

    & > :global(svg) {
      position: absolute;
      left: 15px;
    }
  }
  input {
    padding-left: 24px;
  }
</style>
