import { fileCommands } from '../dialogs/commands.ts';
import { runCommands } from '../panels/bottom/index.ts';
import { scene } from '../state/scene.svelte.ts';
import { arrangeCommands } from './arrange.ts';
import { editCommands } from './edit.ts';
import { placeCommands } from './place.ts';
import { isEnabled, type Command } from './registry.ts';
import { toolCommands } from './tools.ts';
import { viewCommands, windowCommands } from './view.ts';

function needingDesign(command: Command): Command {
  return {
    ...command,
    enabled: () => scene.ready && isEnabled(command),
    checked: command.checked && (() => scene.ready && command.checked?.() === true),
  };
}

/** Where two share a key, the first that is enabled gets it. */
export const commandTable: readonly Command[] = [
  ...fileCommands,
  ...[editCommands, arrangeCommands, toolCommands, placeCommands, viewCommands].flat().map(needingDesign),
  ...runCommands,
  ...windowCommands,
];
