<!-- @component One line of a list that can be edited. -->
<script lang="ts">
  import Minus from '@lucide/svelte/icons/minus';
  import type { Snippet } from 'svelte';
  import Button from '../../controls/Button.svelte';

  const { name, onremove, children }: { name: string; onremove?: () => void; children: Snippet } = $props();
</script>

<div class="inline">
  {@render children()}
  {#if onremove}<Button icon={Minus} label="Remove {name}" onclick={onremove} />{/if}
</div>

<style>
  div {
    gap: 4px;
  }
</style>
