import type { Menu, MenuEntry } from '../../src-main/api/contract.ts';
import { allCommands, inGroups, isEnabled, MENUS, runCommand, type Command } from '../commands/registry.ts';
import { attempt } from '../state/notices.svelte.ts';
import { api, onEvent, session } from '../state/session.svelte.ts';

function entryOf(command: Command): MenuEntry {
  return {
    command: command.id,
    label: command.title,
    accelerator: command.keys?.[0].replace('Mod', 'CmdOrCtrl').replace('Arrow', ''),
    enabled: isEnabled(command),
    checked: command.checked?.(),
  };
}

function menuOf(label: string): Menu {
  const groups = inGroups(allCommands().filter(({ menu }) => menu === label));
  return {
    label,
    entries: groups.flatMap((group): MenuEntry[] => ['separator', ...group.map(entryOf)]).slice(1),
  };
}

/** On the desktop, keeps the system's menu bar like the table of commands. */
export function mirrorNativeMenu(): void {
  // As text, so that the menu is built again only when it differs.
  const menus = $derived(session.app?.desktop ? JSON.stringify(MENUS.map(menuOf)) : undefined);
  $effect(() => {
    if (menus) void attempt(() => api.setMenu({ menus: JSON.parse(menus) as Menu[] }));
  });
  $effect(() => onEvent((event) => event.type === 'command' && void runCommand(event.command)));
}
