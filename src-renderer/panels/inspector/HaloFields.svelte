<script lang="ts">
  import type { CellId } from '../../../engine/model/ids.ts';
  import LengthField from '../../controls/LengthField.svelte';
  import Section from '../../controls/Section.svelte';
  import { setHalo } from '../../editing/pins.ts';
  import { scene } from '../../state/scene.svelte.ts';
  import Pair from './Pair.svelte';

  const SIDES = [
    ['left', 'L'],
    ['right', 'R'],
    ['top', 'T'],
    ['bottom', 'B'],
  ] as const;

  /** They all take the halo shown, which is that of the first. */
  const { cells }: { cells: readonly CellId[] } = $props();
  const halo = $derived(scene.floorplan.halos.get(cells[0]) ?? { left: 0, bottom: 0, right: 0, top: 0 });
</script>

<Section title="Halo ({scene.device.unit.name})">
  <Pair>
    {#each SIDES as [side, prefix] (side)}
      <LengthField
        label="Halo {side}"
        {prefix}
        min={0}
        value={halo[side]}
        onchange={(value) => setHalo(cells, { ...halo, [side]: value })}
      />
    {/each}
  </Pair>
</Section>
