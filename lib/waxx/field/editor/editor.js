// The rich-text editor. It writes to its textarea only when the person edits, so untouched HTML is sent as it came.

// A script's address holds a hash of its contents, so the addresses of these two come with this one's tag.
const parts = document.querySelector("script[data-tables]").dataset;
const [{ clean }, { insertTable, tableTools }] = await Promise.all([import(parts.clean), import(parts.tables)]);

const element = (tag, properties) => Object.assign(document.createElement(tag), properties);

/** Asks for a link or an image. A site can answer in its own way by handling the "editor:ask" event. */
function ask(root, kind, answer) {
  if (!root.dispatchEvent(new CustomEvent("editor:ask", { bubbles: true, cancelable: true, detail: { kind, answer } })))
    return;
  const url = prompt(kind === "link" ? "The link's address, or nothing to remove it" : "The image's address");
  if (url !== null)
    answer({
      url,
      text: (kind === "image" && url && prompt("What the image shows, for those who cannot see it")) || "",
    });
}

/** Takes out what a browser adds only to have somewhere to put the caret. */
function tidy(html, source) {
  const bare = html.replace(/<br>(?=<\/(p|h\d|li|td|th)>)/g, "").replace(/(<p><\/p>)+$/, "");
  // A space typed just before bold or italics becomes a hard one. Any that the author wrote are kept.
  const hard = /(&nbsp;|\u00a0)(?=<[bi]>)/g;
  return hard.test(source) ? bare : bare.replace(hard, " ");
}

function enhance(textarea) {
  textarea.removeAttribute("data-editor");
  const label = textarea.labels[0];
  const name = label?.textContent ?? textarea.ariaLabel;
  const box = textarea.parentNode.insertBefore(element("div", { className: "editor" }), textarea);
  const tools = element("div", { className: "tools", role: "group", ariaLabel: "Formatting" });
  const root = element("div", { className: "prose", role: "textbox", ariaMultiLine: "true", ariaLabel: name });
  box.append(tools, root, textarea);
  textarea.hidden = true;
  label?.addEventListener("click", () => root.focus());
  for (const state of ["aria-invalid", "aria-describedby", "aria-required"])
    if (textarea.hasAttribute(state)) root.setAttribute(state, textarea.getAttribute(state));

  let loaded;
  const editor = new Squire(root, {
    blockTag: "P",
    sanitizeToDOMFragment: (html) => clean(html, { pasted: Boolean(loaded) }),
  });
  function load() {
    loaded = undefined;
    editor.setHTML(textarea.value);
    loaded = { html: editor.getHTML(), source: textarea.value };
  }
  function write() {
    if (root.hidden) return;
    const html = editor.getHTML();
    const text = html === loaded.html ? loaded.source : tidy(html, loaded.source);
    if (text === textarea.value) return;
    textarea.value = text;
    textarea.dispatchEvent(new Event("input", { bubbles: true }));
  }
  load();
  editor.addEventListener("input", write);
  textarea.addEventListener("change", load);

  function change(work) {
    editor.saveUndoState();
    work();
    write();
  }
  const toggle = (tag, on, off) => Object.assign(() => editor[editor.hasFormat(tag) ? off : on](), { tag });
  const blocks = element("select", { ariaLabel: "Kind of paragraph" });
  blocks.append(
    ...Object.entries({ P: "Paragraph", H2: "Heading", H3: "Subheading" }).map(([tag, text]) => new Option(text, tag)),
  );
  blocks.addEventListener("change", () => {
    editor.focus().modifyBlocks((fragment) => {
      for (const block of fragment.querySelectorAll("p, h1, h2, h3, h4")) {
        const renamed = element(blocks.value);
        renamed.append(...block.childNodes);
        block.replaceWith(renamed);
      }
      return fragment;
    });
  });
  const commands = {
    Bold: toggle("B", "bold", "removeBold"),
    Italic: toggle("I", "italic", "removeItalic"),
    Bullets: toggle("UL", "makeUnorderedList", "removeList"),
    Numbers: toggle("OL", "makeOrderedList", "removeList"),
    Quote: toggle("BLOCKQUOTE", "increaseQuoteLevel", "decreaseQuoteLevel"),
    Link: () =>
      ask(root, "link", ({ url, text }) => {
        editor.focus();
        if (url && text && editor.getSelection().collapsed)
          editor.insertElement(element("a", { href: url, textContent: text }));
        else url ? editor.makeLink(url) : editor.removeLink();
      }),
    Image: () => ask(root, "image", ({ url, text }) => url && editor.focus().insertImage(url, { alt: text })),
    Table: () => change(() => insertTable(editor)),
  };
  const forTables = tableTools(editor, change);
  const buttons = Object.entries({ ...commands, ...forTables }).map(([text, run]) => {
    const button = element("button", { type: "button", textContent: text, hidden: text in forTables, run });
    button.addEventListener("click", () => editor.focus() && run());
    return button;
  });
  const source = element("button", { type: "button", textContent: "HTML", ariaPressed: "false" });
  source.addEventListener("click", () => {
    [root.hidden, textarea.hidden] = [textarea.hidden, root.hidden];
    source.ariaPressed = String(root.hidden);
    for (const tool of [blocks, ...buttons]) tool.disabled = root.hidden;
    if (!root.hidden) load();
  });
  tools.append(blocks, ...buttons, source);
  editor.addEventListener("pathChange", () => {
    const path = editor.getPath();
    blocks.value = /\bH[23]\b/.exec(path)?.[0] ?? "P";
    for (const button of buttons) {
      if (button.run.tag) button.ariaPressed = String(editor.hasFormat(button.run.tag));
      if (button.textContent in forTables) button.hidden = !/\bT[DH]\b/.test(path);
    }
  });
  // Squire keeps Tab for indenting lists, which would trap someone who uses only the keyboard.
  editor.setKeyHandler("Tab", null).setKeyHandler("Shift-Tab", null);
}

const enhanceAll = () => document.querySelectorAll("textarea[data-editor]").forEach(enhance);
enhanceAll();
new MutationObserver(enhanceAll).observe(document.body, { childList: true, subtree: true });
