<script lang="ts">
  interface Props {
    label: string;
    checked: boolean;
    onchange: (checked: boolean) => void;
    hint?: string;
    disabled?: boolean;
  }

  const { label, checked, onchange, hint, disabled }: Props = $props();
</script>

<label class="inline" title={hint}>
  <input type="checkbox" {checked} {disabled} onchange={(event) => onchange(event.currentTarget.checked)} />
  <span class="clip">{label}</span>
</label>

<style>
  label {
    gap: 7px;
    min-height: 22px;
  }
</style>
