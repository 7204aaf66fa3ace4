<!-- @component Takes files dropped anywhere on the window, and tells when the design's own files change. -->
<script lang="ts">
  import { untrack } from 'svelte';
  import { formatCount } from '../../engine/model/figures.ts';
  import { dialogs } from '../state/dialogs.svelte.ts';
  import { attempt, notify } from '../state/notices.svelte.ts';
  import { session } from '../state/session.svelte.ts';
  import { offer } from './ask.ts';
  import { importConstraints, importPlacements, isProject, openFiles, reimport } from './importing.ts';

  /** How many nested elements the dragged files have entered and not left. */
  let depth = $state(0);

  const carriesFiles = (event: DragEvent): boolean => event.dataTransfer?.types.includes('Files') ?? false;

  async function take(dropped: readonly File[]): Promise<void> {
    if (session.busy || dialogs.open.length > 0)
      return notify('Finish what is under way, then drop the files again.');
    const files = await Promise.all(
      dropped.map(async (file) => ({ name: file.name, bytes: new Uint8Array(await file.arrayBuffer()) })),
    );
    if (!session.project || files.some(isProject)) return openFiles(files);
    await offer(
      `Use ${files.length === 1 ? `“${files[0].name}”` : formatCount(files.length, 'file')} as…`,
      `Constraints, a placement or a new netlist go into ${session.project.name}.`,
      {
        Constraints: () => importConstraints(files),
        Placement: () => importPlacements(files),
        'New netlist': () => reimport(files),
        'New project': () => openFiles(files),
      },
    );
  }

  function ondrop(event: DragEvent): void {
    if (!carriesFiles(event)) return;
    event.preventDefault();
    depth = 0;
    const dropped = [...(event.dataTransfer?.files ?? [])];
    void attempt(() => take(dropped));
  }

  const changed = $derived(
    session.project?.changedSources.map((path) => path.replace(/^.*[\\/]/, '')).join(', '),
  );
  $effect(() => {
    if (!changed) return;
    const action = { title: 'Re-import', run: () => reimport() };
    untrack(() => notify({ severity: 'warning', text: `Changed on disk: ${changed}.`, action }));
  });
</script>

<svelte:window
  ondragenter={(event) => carriesFiles(event) && depth++}
  ondragleave={(event) => carriesFiles(event) && depth--}
  ondragover={(event) => carriesFiles(event) && event.preventDefault()}
  {ondrop}
/>

{#if depth > 0}
  <div class="scrim">
    <p class="floating">
      Drop {session.project
        ? 'constraints, a placement or a design'
        : 'a project, or all the files of a design'}
    </p>
  </div>
{/if}

<style>
  div {
    display: grid;
    place-content: center;
    outline: 2px dashed var(--accent);
    outline-offset: -10px;
    pointer-events: none;
  }
  p {
    padding: 14px 22px;
    font-size: var(--text-title);
  }
</style>
