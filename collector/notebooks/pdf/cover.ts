import { describeWarning, joined, kindOf, occasionOf, periodOf, summariseWarnings, summaryOf } from '../captions.js';
import type { Notebook, NotebookScene } from '../notebook.js';
import { layOutTimeline } from '../timeline.js';
import { COLOURS, CONTENT_WIDTH, type Image, MARGIN, type Sheets } from './sheets.js';

export interface Highlight {
  scene: NotebookScene;
  number: number;
  image: Image | undefined;
}

export const HIGHLIGHT_COUNT = 4;
const CHART = { y: 222, height: 140, labelWidth: 44, laneGap: 12 };
const HIGHLIGHTS = { y: 432, height: 104, gap: 16 };
const WARNINGS = { y: 557, lines: 2 };
const across = { x: MARGIN, width: CONTENT_WIDTH };

/** Returns the y below it. */
export function drawTitle(sheets: Sheets, lines: { above: string; title: string; below: string }): number {
  sheets.write(lines.above, { ...across, y: MARGIN + 6 }, { size: 12, bold: true, colour: COLOURS.board });
  const below = sheets.write(lines.title, { ...across, y: MARGIN + 26 }, { size: 30, bold: true, lines: 2, tag: 'H1' });
  return sheets.write(lines.below, { ...across, y: below + 6 }, { size: 12, colour: COLOURS.faint });
}

function drawInterest(sheets: Sheets, scenes: NotebookScene[]): void {
  const { pdf, t } = sheets;
  const { lanes, ticks } = layOutTimeline(t, scenes);
  const plot = { x: MARGIN + CHART.labelWidth, width: CONTENT_WIDTH - CHART.labelWidth };
  const laneHeight = (CHART.height - CHART.laneGap * (lanes.length - 1)) / lanes.length;
  sheets.write(t('Interest over time'), { ...across, y: CHART.y - 26 }, { size: 12, bold: true, tag: 'Artifact' });

  for (const { left, label } of ticks) {
    const x = plot.x + left * plot.width;
    pdf.moveTo(x, CHART.y).lineTo(x, CHART.y + CHART.height + 14);
    pdf.lineWidth(0.4).stroke(COLOURS.rule);
    sheets.write(
      label,
      { x: x + 3, y: CHART.y + CHART.height + 5, width: 40 },
      { size: 8, colour: COLOURS.faint, tag: 'Artifact' },
    );
  }
  for (const [index, { kind, label, bars }] of lanes.entries()) {
    const floor = CHART.y + laneHeight + index * (laneHeight + CHART.laneGap);
    const colour = COLOURS[kind];
    sheets.write(
      label,
      { x: MARGIN, y: floor - 11, width: CHART.labelWidth },
      { size: 9, bold: true, colour, tag: 'Artifact' },
    );
    pdf.rect(plot.x, floor, plot.width, 0.5).fill(COLOURS.faint);
    for (const bar of bars) {
      const [width, height] = [bar.width * plot.width - 1, bar.height * laneHeight];
      const frame = { x: plot.x + bar.left * plot.width, y: floor - height, width, height };
      pdf.save().fillOpacity(0.22).rect(frame.x, frame.y, width, height).fill(colour).restore();
      pdf.rect(frame.x, frame.y, width, 1.5).fill(colour);
      sheets.linkToScene(bar.number, frame);
      const number = String(bar.number);
      if (width > 5 * number.length + 2 && height > 12) {
        sheets.write(number, { ...frame, y: frame.y + 3 }, { size: 7, align: 'center', tag: 'Artifact' });
      }
    }
  }
}

function drawHighlights(sheets: Sheets, highlights: Highlight[]): void {
  const { t } = sheets;
  const width = (CONTENT_WIDTH - HIGHLIGHTS.gap * (HIGHLIGHT_COUNT - 1)) / HIGHLIGHT_COUNT;
  sheets.write(t('Stressed most'), { ...across, y: HIGHLIGHTS.y - 24 }, { size: 12, bold: true, tag: 'H2' });
  for (const [index, { scene, number, image }] of highlights.entries()) {
    const frame = { x: MARGIN + index * (width + HIGHLIGHTS.gap), y: HIGHLIGHTS.y, width, height: HIGHLIGHTS.height };
    const placed = sheets.place(image, frame, { alt: t('{page}, small', { page: `${kindOf(t, scene)} ${number}` }) });
    sheets.linkToScene(number, placed);
    const caption = joined(String(number), kindOf(t, scene), periodOf(scene));
    sheets.write(caption, { x: placed.x, y: placed.y + placed.height + 5, width }, { size: 8, colour: COLOURS.faint });
  }
}

/** A footnote that is cut where the sheet ends. A notebook without pages has the room to say why. */
function drawWarnings(sheets: Sheets, { scenes, warnings }: Pick<Notebook, 'scenes' | 'warnings'>): void {
  const { t } = sheets;
  const text = `${summariseWarnings(t, warnings)}. ${joined(...warnings.map((warning) => describeWarning(t, warning)))}`;
  if (scenes.length === 0) sheets.write(text, { ...across, y: CHART.y }, { size: 12, lines: 20 });
  else sheets.write(text, { ...across, y: WARNINGS.y }, { size: 8, colour: COLOURS.faint, lines: WARNINGS.lines });
}

export function drawCover(
  sheets: Sheets,
  {
    lecture,
    scenes,
    warnings,
    highlights,
  }: Pick<Notebook, 'lecture' | 'scenes' | 'warnings'> & { highlights: Highlight[] },
): void {
  const { t } = sheets;
  const below = joined(occasionOf(t, lecture), summaryOf(t, scenes, warnings));
  drawTitle(sheets, { above: lecture.course ?? '', title: lecture.title, below });
  if (scenes.length > 0) drawInterest(sheets, scenes);
  if (highlights.length > 0) drawHighlights(sheets, highlights);
  if (warnings.length > 0) drawWarnings(sheets, { scenes, warnings });
}
