import { deckSummaryOf, joined, useOf } from '../captions.js';
import { numbersOf } from '../deck-overview.js';
import type { Notebook, NotebookScene } from '../notebook.js';
import { COLOURS, CONTENT_WIDTH, MARGIN, type Sheets } from './sheets.js';

const GRID = { columns: 6, rows: 4, y: 74, gap: 14, rowHeight: 124, pictureHeight: 82 };
const CELL_WIDTH = (CONTENT_WIDTH - GRID.gap * (GRID.columns - 1)) / GRID.columns;
const SKIPPED_OPACITY = 0.35;

/** Every page of the deck in small, with a bar for the time that it was up. */
export async function drawDeckOverview(
  sheets: Sheets,
  deck: NonNullable<Notebook['deck']>,
  scenes: NotebookScene[],
): Promise<void> {
  const { pdf, t } = sheets;
  const longest = Math.max(1, ...deck.map(({ use }) => use.seconds));
  const head = { x: MARGIN, y: MARGIN - 6, width: CONTENT_WIDTH };
  for (const [index, { id, heading, use, thumbnail }] of deck.entries()) {
    const cell = index % (GRID.columns * GRID.rows);
    if (cell === 0) {
      sheets.add();
      if (index === 0) pdf.outline.addItem(t('The deck'));
      sheets.write(t('The deck'), head, { size: 14, bold: true, tag: 'H2' });
      const summary = deckSummaryOf(
        t,
        deck.map((page) => page.use),
      );
      sheets.write(summary, { ...head, y: head.y + 4 }, { size: 10, colour: COLOURS.faint, align: 'right' });
    }
    const x = MARGIN + (cell % GRID.columns) * (CELL_WIDTH + GRID.gap);
    const y = GRID.y + Math.floor(cell / GRID.columns) * GRID.rowHeight;
    const image = sheets.open(await thumbnail());
    pdf.fillOpacity(use.skipped ? SKIPPED_OPACITY : 1);
    const placed = sheets.place(
      image,
      { x, y, width: CELL_WIDTH, height: GRID.pictureHeight },
      { alt: joined(t('Deck page {page}', { page: id }), heading), drop: 1 },
    );
    pdf.fillOpacity(1);
    const [scene] = numbersOf(use.scenes, scenes);
    if (scene) sheets.linkToScene(scene, placed);

    const below = y + GRID.pictureHeight + 3;
    if (!use.skipped) pdf.rect(x, below, Math.max(1, (CELL_WIDTH * use.seconds) / longest), 3).fill(COLOURS.slide);
    const caption = { x, y: below + 6, width: CELL_WIDTH };
    const colour = use.skipped ? COLOURS.faint : COLOURS.ink;
    sheets.write(String(id), { ...caption, width: CELL_WIDTH * 0.4 }, { size: 8, bold: true, colour });
    sheets.write(useOf(t, use), caption, { size: 8, colour, align: 'right' });
    const boards = numbersOf(use.boards, scenes);
    if (boards.length === 0) continue;
    const meanwhile = t('meanwhile {count|board|boards} {numbers}', {
      count: boards.length,
      numbers: boards.join(', '),
    });
    sheets.write(meanwhile, { ...caption, y: caption.y + 10 }, { size: 8, colour: COLOURS.board, align: 'right' });
  }
}
