<script lang="ts">
  import CircleX from '@lucide/svelte/icons/circle-x';
  import Info from '@lucide/svelte/icons/info';
  import TriangleAlert from '@lucide/svelte/icons/triangle-exclamation-point';
  import type { Message } from '../../engine/model/messages.ts';

  const { severity }: { severity: Message['severity'] } = $props();
  const Icon = $derived({ error: CircleX, warning: TriangleAlert, info: Info }[severity]);
</script>

<Icon size={13} class={severity === 'info' ? 'muted' : severity} role="img" aria-label={severity} />
