// The rich-text editor. It writes to its textarea only when the person edits, so untouched HTML is sent as it came.
(() => {
  const element = (tag, properties) => Object.assign(document.createElement(tag), properties);
  const TAGS =
    "h1 h2 h3 h4 h5 h6 p div br hr blockquote pre code ul ol li dl dt dd a b strong i em u s del ins mark small sub sup span abbr cite kbd q time img figure figcaption details summary table caption colgroup col thead tbody tfoot tr th td";
  const ATTRIBUTES = "href title src alt width height start colspan rowspan scope span datetime lang dir";

  /** Word processors say bold, italic and "list item" in styles, which become real tags before the styles go. */
  function fromStyles(fragment) {
    for (const node of fragment.querySelectorAll("[data-style]")) {
      const { style } = node.dataset;
      node.removeAttribute("data-style");
      const marker = /mso-list:\s*l\d/.test(style) && node.querySelector('[data-style*="Ignore"]');
      if (marker) {
        const tag = /^\s*\w+[.)]/.test(marker.textContent) ? "OL" : "UL";
        const before = node.previousElementSibling;
        const list = before?.tagName === tag ? before : node.parentNode.insertBefore(element(tag), node);
        marker.remove();
        list.appendChild(element("li")).append(...node.childNodes);
        node.remove();
      } else if (node.matches("b") && /font-weight:\s*normal/.test(style)) node.replaceWith(...node.childNodes);
      else if (node.matches("span"))
        for (const [tag, mark] of [
          ["b", /font-weight:\s*(bold|[6-9]00)/],
          ["i", /font-style:\s*italic/],
        ])
          if (mark.test(style)) {
            const wrapper = element(tag);
            wrapper.append(...node.childNodes);
            node.append(wrapper);
          }
    }
    for (const span of fragment.querySelectorAll("span")) span.replaceWith(...span.childNodes);
    for (const cell of fragment.querySelectorAll("table[width], td[width], th[width]")) cell.removeAttribute("width");
    for (const paragraph of fragment.querySelectorAll("p"))
      if (!paragraph.textContent.trim() && !paragraph.querySelector("img, br")) paragraph.remove();
    return fragment;
  }

  function clean(html) {
    // Styles are renamed before parsing, since even parsing one breaks the content security policy.
    const inert = html
      .replace(/<style[\s\S]*?<\/style>/gi, "")
      .replace(/<[a-z][^>]*>/gi, (tag) => tag.replace(/\sstyle=/gi, " data-style="));
    const allowed = {
      ALLOWED_TAGS: TAGS.split(" "),
      ALLOWED_ATTR: [...ATTRIBUTES.split(" "), "data-style"],
      ALLOW_DATA_ATTR: false,
    };
    return fromStyles(document.importNode(DOMPurify.sanitize(inert, { ...allowed, RETURN_DOM_FRAGMENT: true }), true));
  }

  /** Asks for a link or an image. A site can answer in its own way by handling the "editor:ask" event. */
  function ask(root, kind, answer) {
    if (
      !root.dispatchEvent(new CustomEvent("editor:ask", { bubbles: true, cancelable: true, detail: { kind, answer } }))
    )
      return;
    const url = prompt(kind === "link" ? "The link's address, or nothing to remove it" : "The image's address");
    if (url !== null)
      answer({
        url,
        text: (kind === "image" && url && prompt("What the image shows, for those who cannot see it")) || "",
      });
  }

  const blankCell = (tag) => element(tag, { innerHTML: "<br>" });

  function tableTools(editor, change) {
    const cell = () => {
      const node = editor.getSelection().startContainer;
      return (node.closest ? node : node.parentElement).closest(".prose :is(td, th)");
    };
    const inTable = (work) => () => change(() => cell() && work(cell(), cell().parentElement, cell().closest("table")));
    return {
      "Add row": inTable((_cell, row, table) => {
        const fresh = element("tr");
        fresh.append(...[...row.cells].map(() => blankCell("td")));
        row.parentElement.matches("thead") && table.tBodies[0] ? table.tBodies[0].prepend(fresh) : row.after(fresh);
      }),
      "Add column": inTable(({ cellIndex }, _row, table) => {
        for (const { cells } of table.rows) cells[cellIndex]?.after(blankCell(cells[cellIndex].tagName));
      }),
      "Remove row": inTable((_cell, row, table) => (table.rows.length > 1 ? row : table).remove()),
      "Remove column": inTable(({ cellIndex }, row, table) => {
        if (row.cells.length === 1) table.remove();
        for (const { cells } of table.rows) cells[cellIndex]?.remove();
      }),
    };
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

    const editor = new Squire(root, { blockTag: "P", sanitizeToDOMFragment: clean });
    let loaded;
    function load() {
      editor.setHTML(textarea.value);
      loaded = { html: editor.getHTML(), source: textarea.value };
    }
    function write() {
      if (root.hidden) return;
      const html = editor.getHTML();
      const text =
        html === loaded.html
          ? loaded.source
          : html.replace(/<br>(?=<\/(p|h\d|li|td|th)>)/g, "").replace(/(<p><\/p>)+$/, "");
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
      ...Object.entries({ P: "Paragraph", H2: "Heading", H3: "Subheading" }).map(
        ([tag, text]) => new Option(text, tag),
      ),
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
    const row = (tag) => `<tr>${`<${tag}><br></${tag}>`.repeat(2)}</tr>`;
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
      Table: () =>
        change(() => {
          const table = element("table", { innerHTML: `<thead>${row("th")}</thead><tbody>${row("td")}</tbody>` });
          const top =
            [...root.children].find((block) => block.contains(editor.getSelection().startContainer)) ??
            root.lastElementChild;
          top.after(table, ...(top.nextElementSibling ? [] : [blankCell("p")]));
          const range = new Range();
          range.setStart(table.querySelector("th"), 0);
          editor.setSelection(range);
        }),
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
})();
