// The commands that need no project. They run the engine on this thread, which starts soonest.

import type { CongestionMethod } from '../../engine/congestion/methods.ts';
import { surveyCongestion } from '../../engine/congestion/survey.ts';
import { chooseExporter } from '../../engine/formats/write.ts';
import { Machine } from '../../engine/kernels/machine.ts';
import { DEFAULT_THREADS } from '../jobs/installation.ts';
import { assess, importDesign, loadPlacement, place, type Placed } from '../jobs/operations.ts';
import { refuseToOverwrite, requireWritable, writeWhole } from '../store/files.ts';
import { filesAt, importOptionsFrom, settingsFrom, type Options } from './options.ts';
import { Terminal } from './terminal.ts';
import { congestionOutput, printVerdict } from './verdict.ts';

export function readInputs(
  inputs: string[],
  options: Options,
  terminal: Terminal,
): ReturnType<typeof importDesign> {
  const files = { files: filesAt(inputs), constraintFiles: filesAt(options.constraints) };
  return importDesign(
    { ...files, options: importOptionsFrom(options) },
    { log: (line) => terminal.note(line) },
  );
}

/** The time is that of the whole process, as a user would clock it. */
function wholeProcess({ result, metrics }: Placed): Placed {
  return { result, metrics: { ...metrics, seconds: process.uptime() } };
}

export async function placeCommand(inputs: string[], options: Options & { out: string[] }): Promise<void> {
  const terminal = new Terminal(options);
  const settings = settingsFrom(options);
  options.out.forEach(requireWritable);
  // Its threads start while the files are read.
  const machine = new Machine(options.threads ?? DEFAULT_THREADS);
  try {
    const { design, constraints, sources, given, messages } = await readInputs(inputs, options, terminal);
    terminal.messages(messages);
    const outputs = options.out.map((path) => {
      refuseToOverwrite(path, given);
      return { path, exporter: chooseExporter(design, path, options.format) };
    });
    const from = options.from === undefined ? undefined : await loadPlacement({ path: options.from }, design);
    terminal.messages(from?.messages ?? []);

    const monitor = { progress: terminal.progress.bind(terminal), cancelled: () => false };
    const placed = await place({ design, constraints, settings, from: from?.placement, machine, monitor });
    for (const { path, exporter } of outputs) {
      const written = await exporter.write({
        design,
        sources,
        constraints,
        placement: placed.result.placement,
      });
      writeWhole(path, written.content);
      terminal.messages(written.messages);
    }
    printVerdict(terminal, wholeProcess(placed), {
      label: design.name,
      unit: design.fabric.device.unit.name,
    });
  } finally {
    machine.close();
  }
}

export async function checkCommand(
  inputs: string[],
  options: Options & { placement: string; congestion?: CongestionMethod },
): Promise<void> {
  const terminal = new Terminal(options);
  const settings = settingsFrom(options);
  const { design, constraints, messages } = await readInputs(inputs, options, terminal);
  terminal.messages(messages);
  const given = await loadPlacement({ path: options.placement }, design);
  const placed = await assess(design, constraints, given, settings);
  const survey = { method: options.congestion, trackShare: settings.routing?.trackShare };
  const appendix = survey.method && congestionOutput(surveyCongestion(design, given.placement, survey));
  printVerdict(terminal, wholeProcess(placed), {
    label: design.name,
    unit: design.fabric.device.unit.name,
    appendix,
  });
}
