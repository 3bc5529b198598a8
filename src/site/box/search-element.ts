/** `<termstone-search>`: its attributes, when it opens and searches, and what it loads for that. */
import type { Site } from '../client/types.js';
import type { Panel, Shell } from './contract.js';
import { addStyles } from './dom.js';
import css from './frame.css';
import { createFrame, type Frame } from './frame.js';
import { handOver } from './handover.js';
import { isHotkey } from './hotkeys.js';
import { FOLDER, load } from './load.js';
import { ENGLISH, format, localeOf, type StringName, type Strings, type Values } from './strings.js';
import { isLight, watchTheme } from './theme.js';

/** Keys that follow each other faster than this make one search. */
const PAUSE_MS = 90;
/** A search that ends sooner than this shows no sign of waiting. */
const PATIENCE_MS = 250;

export class SearchElement extends HTMLElement {
  static observedAttributes = ['strings', 'theme', 'hotkeys'];

  #frame!: Frame;
  #inline = false;
  #strings: Strings = {};
  #panel?: Panel;
  #site?: Promise<Site>;
  /** The language that `#site` was opened for. */
  #siteLanguage?: string;
  /** Ends with the element's stay in the document. */
  #connection?: AbortController;
  /** Ends when another search starts, so that a late answer is never shown. */
  #search?: AbortController;
  /** Resolves when the latest search is shown. Undefined once it is. */
  #pending?: Promise<void>;

  get strings(): Strings {
    return this.#strings;
  }

  set strings(strings: Strings) {
    this.#strings = strings ?? {};
    this.#restyle();
    if (this.#panel) this.#run();
  }

  /** Opens the dialog, or focuses an inline box, and searches for `query` if there is one. */
  open(query?: string): void {
    const { dialog, input } = this.#frame;
    this.#restyle();
    if (!this.#inline && !dialog.open) dialog.showModal();
    // A router may have moved to a page in another language.
    if (this.#panel && this.#siteLanguage !== this.#language) this.#run();
    input.focus();
    if (query === undefined) input.select();
    else this.#ask(query);
  }

  close(): void {
    const { dialog } = this.#frame;
    dialog.close();
    // Where nothing had the focus before, the browser leaves it in the closed dialog for a while, along with any keys.
    dialog.querySelector<HTMLElement>(':focus')?.blur();
  }

  attributeChangedCallback(name: string, _old: string | null, value: string | null): void {
    if (name === 'strings') this.strings = JSON.parse(value || '{}') as Strings;
    else this.#restyle();
  }

  connectedCallback(): void {
    // A script may have set the property before the element was defined, which hides the setter.
    if (Object.hasOwn(this, 'strings')) {
      const { strings } = this;
      delete (this as { strings?: Strings }).strings;
      this.strings = strings;
    }
    if (!this.shadowRoot) this.#build();
    const { signal } = (this.#connection = new AbortController());
    // On the window, we hear a key after the page's own handlers, and leave them those that they take.
    addEventListener('keydown', (event) => this.#onPageKey(event), { signal });
    addEventListener('click', (event) => this.#onPageClick(event), { signal });
    watchTheme(() => this.#retheme(), signal);
    this.#restyle();

    const parameter = this.getAttribute('param');
    const query = parameter && new URLSearchParams(location.search).get(parameter);
    if (query && !this.#frame.input.value) this.open(query);
    else if (this.#inline && this.hasAttribute('autofocus')) this.open();
  }

  disconnectedCallback(): void {
    this.#connection?.abort();
    this.close();
  }

  get #language(): string {
    return this.getAttribute('language') ?? document.documentElement.lang;
  }

  get #hotkeys(): string[] {
    return (this.getAttribute('hotkeys') ?? 'mod+k /').match(/\S+/g) ?? [];
  }

  #say(name: StringName, values: Values = {}): string {
    const own = this.#strings[name];
    // English strings take English plurals, whatever the page's language.
    return format(own ?? ENGLISH[name], values, own ? localeOf(this.#language) : 'en');
  }

  #emit(name: string, detail: unknown): boolean {
    const options = { detail, bubbles: true, composed: true, cancelable: true };
    return this.dispatchEvent(new CustomEvent(`termstone-${name}`, options));
  }

  #restyle(): void {
    if (!this.#frame) return;
    this.#frame.label((name) => this.#say(name), this.#hotkeys);
    this.#retheme();
  }

  #retheme(): void {
    const theme = this.getAttribute('theme');
    const dark = theme ? theme === 'dark' : isLight(getComputedStyle(this.#inline ? this : document.body).color);
    this.#frame.root.classList.toggle('dark', dark);
  }

  #build(): void {
    this.#inline = this.hasAttribute('inline');
    const { root, button, dialog, box, input, clear, close } = (this.#frame = createFrame(this.#inline));
    const shadow = this.attachShadow({ mode: 'open' });
    addStyles(shadow, css);
    shadow.append(root);

    button.onclick = () => this.open();
    close.onclick = () => this.close();
    clear.onclick = () => this.open('');
    dialog.onmousedown = (event) => {
      if (event.target !== dialog) return;
      // The press was on the backdrop. Left alone, it would take the focus that closing gives back.
      event.preventDefault();
      this.close();
    };
    // A failure here is met again, and shown, by the first search.
    input.onfocus = () => void this.#load().catch(() => {});
    input.oninput = (event) => {
      const { inputType, data, isComposing } = event as InputEvent;
      const typed = isComposing || data?.length === 1 || inputType?.startsWith('delete');
      this.#run(typed && input.value ? PAUSE_MS : 0, isComposing);
    };
    input.addEventListener('compositionend', () => this.#run());
    input.onkeydown = (event) => this.#onInputKey(event);
    box.onkeydown = (event) => {
      if (this.#inline || !this.#hotkeys.some((hotkey) => hotkey.length > 1 && isHotkey(event, hotkey))) return;
      event.preventDefault();
      this.close();
    };
    // The page cannot see that a key comes from an input in a shadow root, and would run its shortcuts on it.
    for (const type of ['keydown', 'keypress', 'keyup']) box.addEventListener(type, (event) => event.stopPropagation());
  }

  #onPageKey(event: KeyboardEvent): void {
    // A theme may hold one box for wide screens and one for narrow ones, and hide the other.
    if (!this.#hotkeys.some((hotkey) => isHotkey(event, hotkey)) || this.getClientRects().length === 0) return;
    event.preventDefault();
    this.open();
  }

  #onPageClick(event: MouseEvent): void {
    const selector = this.getAttribute('trigger');
    if (!selector || !(event.target as Element).closest?.(selector)) return;
    event.preventDefault();
    this.open();
  }

  #onInputKey(event: KeyboardEvent): void {
    // Safari ends a composition before the key that ends it, and marks that key only by its code.
    if (event.isComposing || event.keyCode === 229) return;
    const pending = this.#pending;
    if (event.key === 'Escape' && this.#inline) this.#ask('');
    else if (event.key !== 'Enter' || !pending) this.#panel?.press(event);
    else {
      // Enter means the results of what was typed, and not those that are still shown.
      const { signal } = this.#search!;
      void pending.then(() => !signal.aborted && this.#frame.input.matches(':focus') && this.#panel?.press(event));
    }
  }

  #ask(query: string): void {
    this.#frame.input.value = query;
    this.#run();
  }

  #run(pause = 0, composing = false): void {
    const { box, input, status, retry } = this.#frame;
    this.#search?.abort();
    const { signal } = (this.#search = new AbortController());
    box.classList.add('busy');
    const waiting = setTimeout(() => {
      if (!signal.aborted && input.ariaExpanded === 'false') status.textContent = this.#say('searching');
    }, PATIENCE_MS);

    const search = async (): Promise<void> => {
      if (pause) await new Promise((resolve) => setTimeout(resolve, pause));
      if (signal.aborted) return;
      retry.hidden = true;
      this.#keepInUrl(input.value);
      const [panel, site] = await this.#load();
      if (!signal.aborted) await panel.search(site, input.value, signal, composing);
    };
    this.#pending = search()
      .catch((error: unknown) => {
        if (signal.aborted) return;
        this.#panel?.clear();
        this.#fail(error, () => this.#run());
      })
      .finally(() => {
        clearTimeout(waiting);
        if (signal.aborted) return;
        this.#pending = undefined;
        box.classList.remove('busy');
      });
  }

  #keepInUrl(query: string): void {
    const parameter = this.getAttribute('param');
    if (!parameter) return;
    const url = new URL(location.href);
    if (query) url.searchParams.set(parameter, query);
    else url.searchParams.delete(parameter);
    if (url.href !== location.href) history.replaceState(history.state, '', url);
  }

  #fail(error: unknown, again: () => void): void {
    const { input, status, retry } = this.#frame;
    status.textContent = this.#say('failed');
    retry.hidden = false;
    retry.onclick = () => {
      input.focus();
      retry.hidden = true;
      status.textContent = '';
      again();
    };
    if (this.#emit('error', { error })) console.error(error);
  }

  /** What has failed to load is tried again by the next call. */
  #load(): Promise<[Panel, Site]> {
    const language = this.#language;
    if (!this.#site || language !== this.#siteLanguage) {
      const folder = new URL(this.getAttribute('index') ?? FOLDER, document.baseURI);
      const options = { language, baseUrl: this.getAttribute('base-url') ?? undefined };
      this.#siteLanguage = language;
      this.#site = load('site.js').then(({ openSite }) => openSite(folder, options));
      this.#site.catch(() => (this.#site = undefined));
    }
    const panel = load('panel.js').then(({ createPanel }) => (this.#panel ??= createPanel(this.#shell())));
    return Promise.all([panel, this.#site]);
  }

  #shell(): Shell {
    const { input, body, status, retry } = this.#frame;
    return {
      host: this,
      input,
      body,
      status,
      retry,
      inline: this.#inline,
      locale: () => localeOf(this.#language),
      strings: () => this.#strings,
      say: (name, values) => this.#say(name, values),
      emit: (name, detail) => this.#emit(name, detail),
      leave: (link, words) => {
        if (this.getAttribute('highlight') !== 'off') handOver(link, words);
      },
      close: () => this.close(),
      refresh: () => this.#run(),
      fail: (error, again) => this.#fail(error, again),
    };
  }
}
