<!-- @component The panels of one side of the window, as tabs. -->
<script lang="ts">
  import { Tabs } from 'bits-ui';
  import { formatBrief } from '../state/format.ts';
  import { panels, type Dock } from '../state/panels.svelte.ts';

  const { dock, label }: { dock: Dock; label: string } = $props();
  const front = $derived(panels.frontOf(dock));
</script>

<Tabs.Root value={front.id} onValueChange={(id) => panels.show(id)}>
  {#snippet child({ props })}
    <section {...props} aria-label={label}>
      <Tabs.List>
        {#snippet child({ props })}
          <div {...props} class="tabs">
            {#each panels.all.filter((panel) => panel.dock === dock) as panel (panel.id)}
              {@const badge = panel.badge?.()}
              <Tabs.Trigger value={panel.id}>
                {#snippet child({ props })}
                  <button {...props} class="inline">
                    {panel.title}
                    {#if badge?.count}<span class="badge figure {badge.tone}">
                        {formatBrief(badge.count)}
                      </span>{/if}
                  </button>
                {/snippet}
              </Tabs.Trigger>
            {/each}
          </div>
        {/snippet}
      </Tabs.List>
      {#key front.id}
        <Tabs.Content value={front.id}>
          {#snippet child({ props })}<div {...props} class="content"><front.component /></div>{/snippet}
        </Tabs.Content>
      {/key}
    </section>
  {/snippet}
</Tabs.Root>

<style>
  section,
  .content {
    display: flex;
    flex-direction: column;
    height: 100%;
    min-height: 0;
  }
  .content {
    overflow: auto;
  }
  .tabs {
    display: flex;
    flex: none;
    height: 31px;
    padding: 0 4px;
    overflow: hidden;
    box-shadow: inset 0 -1px var(--border);
  }
  button {
    position: relative;
    gap: 5px;
    padding: 0 8px;
    color: var(--text-muted);
    font-weight: 500;

    &:is(:hover, [data-state='active']) {
      color: var(--text);
    }
    &[data-state='active']::after {
      position: absolute;
      inset: auto 8px 0;
      height: 2px;
      background: var(--accent);
      content: '';
    }
  }
  .badge {
    min-width: 16px;
    padding: 0 4px;
    border-radius: 8px;
    background: var(--field);
    font-size: 10px;
    text-align: center;
  }
</style>
