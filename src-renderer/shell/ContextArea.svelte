<!-- @component Gives its content a context menu of the commands that apply to the selection. -->
<script lang="ts">
  import { ContextMenu } from 'bits-ui';
  import type { Snippet } from 'svelte';
  import { allCommands, isEnabled } from '../commands/registry.ts';
  import MenuItems from './MenuItems.svelte';

  const { children }: { children: Snippet } = $props();
</script>

<ContextMenu.Root>
  <ContextMenu.Trigger style="display: flex; flex: 1; flex-direction: column; min-height: 0; outline: none">
    {@render children()}
  </ContextMenu.Trigger>
  <ContextMenu.Portal>
    <ContextMenu.Content class="floating menu" collisionPadding={8}>
      <MenuItems commands={allCommands().filter((command) => command.contextual && isEnabled(command))} />
    </ContextMenu.Content>
  </ContextMenu.Portal>
</ContextMenu.Root>
