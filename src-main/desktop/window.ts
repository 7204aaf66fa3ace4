import { randomBytes } from 'node:crypto';
import { app, BrowserWindow, dialog, Menu, nativeTheme } from 'electron';
import { formatMessage } from '../../engine/model/messages.ts';
import { createApp } from '../api/app.ts';
import type { Menu as MenuModel } from '../api/contract.ts';
import { failureOf } from '../jobs/failure.ts';
import { ICON_FILE } from '../jobs/installation.ts';
import { Home } from '../workbench/home.ts';
import { Workbench, type Desktop } from '../workbench/workbench.ts';
import { menuTemplate } from './menu.ts';

export const SCHEME = 'floorwright';

const SIZE = { width: 1440, height: 900, minWidth: 900, minHeight: 600 };
const MAX_MESSAGES_SHOWN = 8;

let windowCount = 0;

/** One native window with its own workbench, which it reaches under its own host name. */
export class WorkbenchWindow {
  readonly host = `window-${++windowCount}`;
  /** Resolves when the window is gone and its project is closed. */
  readonly ended: Promise<void>;

  readonly #home = new Home();
  readonly #workbench: Workbench;
  readonly #api: ReturnType<typeof createApp>;
  readonly #window: BrowserWindow;
  #menus: readonly MenuModel[] = [];
  #isOpening = false;

  constructor() {
    const token = randomBytes(24).toString('hex');
    const ending = new AbortController();
    nativeTheme.themeSource = this.#home.theme() ?? 'system';
    this.#workbench = new Workbench({ home: this.#home, desktop: this.#desktop() });
    this.#api = createApp(this.#workbench, {
      token,
      isOurHost: (name) => name === this.host,
      ending: ending.signal,
    });
    const window = (this.#window = new BrowserWindow({
      ...SIZE,
      show: false,
      icon: ICON_FILE,
      webPreferences: { sandbox: true, contextIsolation: true, nodeIntegration: false, spellcheck: false },
    }));
    const load = (): void =>
      void window.loadURL(`${SCHEME}://${this.host}/?token=${token}`).catch(() => undefined);

    this.ended = new Promise<void>((resolve) => window.once('closed', resolve)).then(() => {
      ending.abort();
      return this.#workbench.close();
    });
    window.once('ready-to-show', () => window.show());
    window.on('focus', () => this.#showMenus());
    window.on('close', (event) => this.#mayClose() || event.preventDefault());
    window.webContents.on('render-process-gone', () => {
      if (!this.isOpen) return;
      if (this.#confirms('The window has stopped.', 'The project is unharmed.', ['Reload', 'Close'])) load();
      else window.destroy();
    });
    this.#followProject();
    this.#showMenus();
    load();
  }

  get isOpen(): boolean {
    return !this.#window.isDestroyed();
  }

  get projectPath(): string | undefined {
    return this.#workbench.projectPath;
  }

  get isEmpty(): boolean {
    return this.projectPath === undefined && !this.#isOpening && this.#workbench.activity.jobs.length === 0;
  }

  answer(request: Request): Response | Promise<Response> {
    return this.#api.fetch(request);
  }

  bringForward(): void {
    if (this.#window.isMinimized()) this.#window.restore();
    if (this.#window.isVisible()) this.#window.focus();
  }

  async open(paths: readonly string[]): Promise<void> {
    this.#isOpening = true;
    try {
      await this.#workbench.open(paths.map((path) => ({ path })));
    } catch (error) {
      const { kind, messages } = failureOf(error);
      const detail = messages.slice(0, MAX_MESSAGES_SHOWN).map(formatMessage).join('\n');
      if (kind !== 'cancelled') dialog.showErrorBox('It cannot be opened', detail);
    } finally {
      this.#isOpening = false;
    }
  }

  #desktop(): Desktop {
    return {
      setTheme: (theme) => (nativeTheme.themeSource = theme),
      setMenu: ({ menus }) => {
        this.#menus = menus;
        this.#showMenus();
        return Promise.resolve();
      },
      choosePaths: async ({ purpose, title, suggestedName, filters: kinds }) => {
        const filters = kinds?.map(({ name, extensions }) => ({
          name,
          extensions: extensions.map((extension) => extension.replace(/^\./, '')),
        }));
        if (purpose === 'open') {
          const properties = ['openFile' as const, 'multiSelections' as const];
          return (await dialog.showOpenDialog(this.#window, { title, filters, properties })).filePaths;
        }
        const properties = ['createDirectory' as const, 'showOverwriteConfirmation' as const];
        const saved = await dialog.showSaveDialog(this.#window, {
          title,
          filters,
          properties,
          defaultPath: suggestedName,
        });
        return saved.canceled ? [] : [saved.filePath];
      },
    };
  }

  /** macOS has one menu bar, which belongs to the window in front. */
  #showMenus(): void {
    const isMac = process.platform === 'darwin';
    if (!this.isOpen || (isMac && (BrowserWindow.getFocusedWindow() ?? this.#window) !== this.#window))
      return;
    const choose = (command: string): void => this.#workbench.activity.emit({ type: 'command', command });
    const menu = Menu.buildFromTemplate(
      menuTemplate(this.#menus, { isMac, choose, page: this.#window.webContents }),
    );
    if (isMac) Menu.setApplicationMenu(menu);
    else this.#window.setMenu(menu);
  }

  #followProject(): void {
    let known: string | undefined;
    this.#workbench.activity.listen(() => {
      if (!this.isOpen || known === this.projectPath) return;
      known = this.projectPath;
      if (process.platform === 'darwin') this.#window.setRepresentedFilename(known ?? '');
      if (known) app.addRecentDocument(known);
    });
  }

  #confirms(message: string, detail: string, buttons: [yes: string, no: string]): boolean {
    const question = { type: 'question' as const, message, detail, buttons, defaultId: 0, cancelId: 1 };
    return dialog.showMessageBoxSync(this.#window, question) === 0;
  }

  /** Every edit is on the disk already, so only work in progress is worth a question. */
  #mayClose(): boolean {
    const job = this.#workbench.activity.jobs.find(({ kind }) => kind !== 'preview');
    const detail = 'Your edits and finished runs are saved.';
    return (
      !job || this.#confirms(`"${job.title}" is still at work.`, detail, ['Close anyway', 'Keep working'])
    );
  }
}
