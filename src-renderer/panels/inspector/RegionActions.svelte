<!-- @component What can be done with a group of cells as a whole. -->
<script lang="ts">
  import Section from '../../controls/Section.svelte';
  import { addMembers, selectedMembers } from '../../editing/shapes.ts';
  import { edits } from '../../state/edits.svelte.ts';
  import { selection } from '../../state/selection.svelte.ts';
  import Actions from './Actions.svelte';

  const { more = {} }: { more?: Record<string, string> } = $props();

  function join({ currentTarget: list }: { currentTarget: HTMLSelectElement }): void {
    const [index, members] = [list.selectedIndex - 1, selectedMembers()];
    if (!members || index < 0) return;
    addMembers(index, members);
    selection.setShape({ list: 'regions', index });
  }
</script>

<Section title="Floorplan">
  <Actions commands={{ 'new-region': 'Make region', replace: 'Re-place', ...more }} />
  {#if edits.constraints.regions.length > 0}
    <select aria-label="Add to a region" onchange={join}>
      <option>Add to a region…</option>
      {#each edits.constraints.regions as { name }, index (index)}<option>{name}</option>{/each}
    </select>
  {/if}
</Section>
