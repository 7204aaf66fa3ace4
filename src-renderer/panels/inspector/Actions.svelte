<!-- @component Buttons for commands: their ids, with a text or else as icons. -->
<script lang="ts">
  import CommandButton from '../../controls/CommandButton.svelte';

  const { commands }: { commands: Record<string, string> | readonly string[] } = $props();
</script>

<div class:icons={Array.isArray(commands)}>
  {#each Object.entries(commands) as [key, value] (key)}
    {#if Array.isArray(commands)}<CommandButton id={value} />{:else}<CommandButton
        id={key}
        text={value}
      />{/if}
  {/each}
</div>

<style>
  div {
    display: flex;
    flex-wrap: wrap;
    gap: 5px;
  }
  .icons {
    gap: 1px;
  }
</style>
