// Draws tables on pages. It runs in a thread.
import { buffer } from "node:stream/consumers";
import PDFDocument from "pdfkit";

export interface PaperTable {
  heading?: string;
  /** Without them, it is a list of labels and values. */
  headers?: string[];
  right: boolean[];
  rows: string[][];
}

export interface Paper {
  title: string;
  note: string;
  landscape: boolean;
  /** Paths. Under a registered name, PDFKit would read the default font afresh each time it was chosen. */
  fonts: { plain: string; bold: string };
  tables: PaperTable[];
}

const [MARGIN, PAD, INK, SOFT, LINE, WASH] = [40, 4, "#1b1b22", "#5d5d6c", "#dcdce3", "#f3f3f6"];

/** Narrow columns get what they need, and wide ones share what is left. */
function share(needs: number[], room: number): number[] {
  const total = needs.reduce((sum, need) => sum + need, 0);
  if (total <= room) return needs.map((need) => (need * room) / total);
  let [left, cap] = [room, room];
  for (const [i, need] of needs.toSorted((a, b) => a - b).entries()) {
    cap = left / (needs.length - i);
    if (need > cap) break;
    left -= need;
  }
  return needs.map((need) => Math.min(need, cap));
}

function drawTable(
  doc: PDFKit.PDFDocument,
  fonts: Paper["fonts"],
  { heading, headers, right, rows }: PaperTable,
): void {
  const [room, bottom] = [doc.page.width - MARGIN * 2, doc.page.height - MARGIN];
  if (heading && doc.y > bottom - 80) doc.addPage();
  if (heading)
    doc
      .font(fonts.bold)
      .fontSize(11)
      .fillColor(INK)
      .text(heading, MARGIN, doc.y + 18)
      .moveDown(0.4);
  doc.font(fonts.plain).fontSize(right.length > 12 ? 6 : 8.5);
  // Measuring is slow, so only a column's longest texts are measured.
  const longest = (i: number): string[] =>
    rows
      .map((row) => row[i].slice(0, 200))
      .sort((a, b) => b.length - a.length)
      .slice(0, 50);
  const needs = right.map(
    (_, i) =>
      PAD * 2 + 1.15 * Math.max(10, ...[headers?.[i] ?? "", ...longest(i)].map((text) => doc.widthOfString(text))),
  );
  const widths = headers ? share(needs, room) : [room * 0.25, room * 0.75];
  const lineHeight = doc.currentLineHeight(true);

  /** A cell's text as lines, so that a long one can go on over the page. */
  function wrap(text: string, width: number): string[] {
    return text
      .replaceAll("\t", " ")
      .split(/\r\n|[\r\n]/)
      .flatMap((paragraph) => {
        const lines = [""];
        for (const word of paragraph.replace(/\p{Cc}/gu, "").split(/(?<= )/))
          for (const piece of doc.widthOfString(word) > width ? word : [word])
            if (lines.at(-1) && doc.widthOfString(lines.at(-1) + piece.trimEnd()) > width) lines.push(piece);
            else lines[lines.length - 1] += piece;
        return lines;
      });
  }

  function drawRow(cells: string[], header = false): void {
    doc.font(header ? fonts.bold : fonts.plain);
    const lines = cells.map((text, i) => wrap(text, widths[i] - PAD * 2));
    for (let waiting = Math.max(1, ...lines.map(({ length }) => length)); waiting > 0; ) {
      if (!header && doc.y + Math.min(waiting, 8) * lineHeight + PAD * 2 > bottom) {
        doc.addPage();
        if (headers) drawRow(headers, true);
        doc.font(fonts.plain);
      }
      const [top, fit] = [doc.y, Math.max(1, Math.min(waiting, Math.floor((bottom - doc.y - PAD * 2) / lineHeight)))];
      const height = fit * lineHeight + PAD * 2;
      if (header) doc.rect(MARGIN, top, room, height).fill(WASH);
      let left = MARGIN;
      for (const [i, width] of widths.entries()) {
        doc.fillColor(header || (!headers && !i) ? SOFT : INK);
        for (const [n, line] of lines[i].splice(0, fit).entries())
          doc.text(
            line,
            right[i] ? left + width - PAD - doc.widthOfString(line) : left + PAD,
            top + PAD + n * lineHeight,
            { lineBreak: false },
          );
        left += width;
      }
      doc
        .moveTo(MARGIN, top + height)
        .lineTo(MARGIN + room, top + height)
        .lineWidth(0.5)
        .stroke(LINE);
      doc.y = top + height;
      waiting -= fit;
    }
  }

  if (headers) drawRow(headers, true);
  for (const row of rows) drawRow(row);
}

export default function draw({ title, note, landscape, fonts, tables }: Paper): Promise<Buffer> {
  const doc = new PDFDocument({
    size: "A4",
    layout: landscape ? "landscape" : "portrait",
    margin: MARGIN,
    bufferPages: true,
    font: fonts.plain,
    info: { Title: title },
  });
  doc
    .font(fonts.bold)
    .fontSize(16)
    .fillColor(INK)
    .text(title)
    .font(fonts.plain)
    .fontSize(8.5)
    .fillColor(SOFT)
    .text(note)
    .moveDown(1.2);
  for (const table of tables) drawTable(doc, fonts, table);
  const { count } = doc.bufferedPageRange();
  for (let page = 0; page < count; page++) {
    doc.switchToPage(page);
    doc
      .font(fonts.plain)
      .fontSize(7.5)
      .fillColor(SOFT)
      .text(`${title} · page ${page + 1} of ${count}`, MARGIN, doc.page.height - 28, { lineBreak: false });
  }
  doc.end();
  return buffer(doc);
}
