<script lang="ts">
  import { formatFigure } from '../../../engine/model/figures.ts';
  import { cellsOfModule, childrenOf, modulePath } from '../../../engine/model/hierarchy.ts';
  import type { ModuleId } from '../../../engine/model/ids.ts';
  import { CellKind } from '../../../engine/model/netlist.ts';
  import CapacityBars from '../../controls/CapacityBars.svelte';
  import Section from '../../controls/Section.svelte';
  import { colours } from '../../state/colours.svelte.ts';
  import { scene } from '../../state/scene.svelte.ts';
  import { shareOfChip } from './capacity.ts';
  import Facts from './Facts.svelte';
  import Heading from './Heading.svelte';
  import RegionActions from './RegionActions.svelte';

  const { module }: { module: ModuleId } = $props();

  const { hierarchy } = $derived(colours);
  const cells = $derived(cellsOfModule(hierarchy, module));
  const slack = $derived.by(() => {
    const { timing } = scene;
    return timing
      ? cells.reduce((worst, cell) => Math.min(worst, timing.cellSlack[cell]), Infinity)
      : Infinity;
  });
  const macros = $derived.by(() => {
    const { cellKind } = scene.netlist;
    return cells.filter((cell) => cellKind[cell] === CellKind.macro).length;
  });
</script>

<Heading title={modulePath(hierarchy, module)} kind="Module" />
<Section title="Contents">
  <Facts
    facts={{
      Cells: formatFigure(cells.length),
      Macros: formatFigure(macros),
      Modules: formatFigure(childrenOf(hierarchy, module).length),
      'Worst slack': Number.isFinite(slack) && formatFigure(slack, 'ns'),
    }}
  />
</Section>
<Section title="Share of the chip"><CapacityBars capacities={shareOfChip(scene.design, cells)} /></Section>
<RegionActions more={{ lock: 'Lock' }} />
