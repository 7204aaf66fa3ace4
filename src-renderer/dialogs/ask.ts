import { showDialog } from '../state/dialogs.svelte.ts';
import ChoiceDialog from './ChoiceDialog.svelte';

export async function confirm(title: string, text: string, verb: string): Promise<boolean> {
  return (await showDialog(ChoiceDialog, { title, text, answers: [verb] })) !== undefined;
}

/** Does what the user picks, if anything. */
export async function offer(
  title: string,
  text: string,
  actions: Record<string, () => unknown>,
): Promise<void> {
  const answer = await showDialog(ChoiceDialog, { title, text, answers: Object.keys(actions) });
  if (answer !== undefined) await Object.values(actions)[answer]();
}
