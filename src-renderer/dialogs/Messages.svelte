<!-- @component What went wrong, or what to know, inside a dialog. -->
<script lang="ts">
  import type { Message } from '../../engine/model/messages.ts';
  import SeverityIcon from '../controls/SeverityIcon.svelte';

  const MOST_SHOWN = 6;

  const { messages }: { messages: readonly Message[] } = $props();
</script>

{#if messages.length > 0}
  <div role="alert">
    {#each messages.slice(0, MOST_SHOWN) as { severity, file, line, text, remedy }, index (index)}
      <span class="icon"><SeverityIcon {severity} /></span>
      <p>
        {#if file}<span class="mono muted">{file}{line ? `:${line}` : ''}</span><br />{/if}
        {text} <span class="muted">{remedy}</span>
      </p>
    {/each}
    {#if messages.length > MOST_SHOWN}<span></span>
      <p class="muted">and {messages.length - MOST_SHOWN} more</p>{/if}
  </div>
{/if}

<style>
  div {
    display: grid;
    grid-template-columns: auto minmax(0, 1fr);
    gap: 6px 8px;
    padding: 8px 10px;
    border: 1px solid var(--border);
    border-radius: var(--radius);
    background: var(--surface-sunken);
    overflow-wrap: anywhere;
    user-select: text;
  }
  .icon {
    padding-top: 2px;
  }
</style>
