<script lang="ts">
  import Empty from '../controls/Empty.svelte';
  import SeverityIcon from '../controls/SeverityIcon.svelte';
  import VirtualList from '../controls/VirtualList.svelte';
  import { scene } from '../state/scene.svelte.ts';
  import { view } from '../state/view.svelte.ts';
</script>

{#if scene.problems.length === 0}
  <Empty text="No problems. Constraints are checked as you edit them, and every run when it ends." />
{:else}
  <VirtualList
    label="Problems"
    items={scene.problems}
    onchoose={(message) => view.showMessage(message)}
    attributes={({ text, remedy = '' }) => ({ title: `${text}\n${remedy}` })}
  >
    {#snippet row({ severity, text, remedy, code, file, line })}
      <SeverityIcon {severity} />
      <span class="grow clip">{text} <span class="muted">{remedy}</span></span>
      {#if file}<span class="muted figure">{file}{line ? `:${line}` : ''}</span>{/if}
      <span class="mono muted figure">{code}</span>
    {/snippet}
  </VirtualList>
{/if}
