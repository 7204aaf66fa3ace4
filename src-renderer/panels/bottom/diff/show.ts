import { panels } from '../../../state/panels.svelte.ts';
import { view } from '../../../state/view.svelte.ts';
import DiffView from './DiffView.svelte';

export const comparisonIsShown = (): boolean => view.takeover === DiffView;

/** Puts the comparison in place of the editor's canvas, and its tables below. */
export function showComparison(): void {
  view.takeover = DiffView;
  panels.show('diff');
}

export function toggleComparison(): void {
  if (comparisonIsShown()) view.takeover = undefined;
  else showComparison();
}
