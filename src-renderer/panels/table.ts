import type { Panel } from '../state/panels.svelte.ts';
import { scene } from '../state/scene.svelte.ts';
import { bottomPanels } from './bottom/index.ts';
import Inspector from './inspector/Inspector.svelte';
import ProblemsPanel from './ProblemsPanel.svelte';
import ConstraintsPanel from './side/ConstraintsPanel.svelte';
import HierarchyPanel from './side/HierarchyPanel.svelte';
import LayersPanel from './side/LayersPanel.svelte';
import MacrosPanel from './side/MacrosPanel.svelte';

const problems: Panel = {
  id: 'problems',
  title: 'Problems',
  dock: 'bottom',
  component: ProblemsPanel,
  badge() {
    const serious = scene.problems.filter(({ severity }) => severity !== 'info');
    return { count: serious.length, tone: serious.at(0)?.severity === 'error' ? 'error' : 'warning' };
  },
};

export const panelTable: readonly Panel[] = [
  { id: 'hierarchy', title: 'Hierarchy', dock: 'left', component: HierarchyPanel },
  { id: 'macros', title: 'Macros', dock: 'left', component: MacrosPanel },
  { id: 'constraints', title: 'Constraints', dock: 'left', component: ConstraintsPanel },
  { id: 'inspector', title: 'Inspector', dock: 'right', component: Inspector },
  { id: 'layers', title: 'Layers', dock: 'right', component: LayersPanel },
  ...bottomPanels.flatMap((panel) => (panel.id === 'log' ? [problems, panel] : panel)),
];
