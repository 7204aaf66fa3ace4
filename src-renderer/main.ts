import { mount } from 'svelte';
import App from './App.svelte';
import { CANVAS_FONT } from './canvas/pen.ts';
import { addCommands } from './commands/registry.ts';
import { commandTable } from './commands/table.ts';
import { panelTable } from './panels/table.ts';
import { panels } from './state/panels.svelte.ts';
import { session } from './state/session.svelte.ts';
import './styles/base.css';

addCommands(commandTable);
panels.all = panelTable;
session.start();
// Text on a canvas is not drawn again when its font arrives.
await document.fonts.load(CANVAS_FONT).catch(() => undefined);
mount(App, { target: document.body });
