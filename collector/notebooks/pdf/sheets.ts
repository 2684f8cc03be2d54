import { buffer } from 'node:stream/consumers';
import type { Font } from 'fontkit';
import PDFDocument from 'pdfkit';
import type { Language } from '../../languages/language.js';
import type { TextLine } from '../notebook.js';
import { type Face, takeFonts } from './fonts.js';

/** In points, from the sheet's top left. */
export interface Frame {
  x: number;
  y: number;
  width: number;
  height: number;
}

export interface TextStyle {
  size: number;
  colour?: string;
  bold?: boolean;
  align?: 'left' | 'right' | 'center';
  /** Longer text ends in an ellipsis. */
  lines?: number;
  /** What it is to a screen reader. An artifact, such as a running foot or a chart's label, is not read out. */
  tag?: 'H1' | 'H2' | 'P' | 'Artifact';
}

/** A4, landscape as boards and slides are. */
export const SHEET = { width: 841.89, height: 595.28 };
export const MARGIN = 40;
export const CONTENT_WIDTH = SHEET.width - 2 * MARGIN;
export const COLOURS = { ink: '#1d2622', faint: '#5d6862', rule: '#d5d6cf', board: '#2c6e58', slide: '#b3741a' };

/** pdfkit takes fontkit's fonts as they are, which its types leave out. */
const asSource = (font: Font): string => font as unknown as string;

/** What pdfkit's `openImage` gives, which its types leave out. Drawn twice, it is stored once. */
export interface Image {
  width: number;
  height: number;
}

/** A PDF under construction, with the few ways in which a notebook puts things on a sheet. */
export class Sheets {
  readonly pdf: PDFKit.PDFDocument;
  readonly #bytes: Promise<Buffer>;
  readonly #document: PDFKit.PDFStructureElement;
  readonly #fonts = takeFonts();

  constructor(
    title: string,
    readonly t: Language,
  ) {
    this.pdf = new PDFDocument({
      autoFirstPage: false,
      font: asSource(this.#fonts.regular),
      displayTitle: true,
      tagged: true,
      pdfVersion: '1.7',
      lang: t.tag,
      info: { Title: title, Creator: 'Tafelbild' },
    });
    for (const [face, font] of Object.entries(this.#fonts)) this.pdf.registerFont(face, asSource(font));
    this.#bytes = buffer(this.pdf);
    this.#document = this.pdf.struct('Document');
    this.pdf.addStructure(this.#document);
  }

  add(): void {
    this.pdf.addPage({ size: [SHEET.width, SHEET.height], margin: 0 });
    this.pdf.markContent('Artifact');
  }

  /** Whatever is drawn outside of this is an artifact. */
  #tag(tag: string, draw: () => void, options: { alt?: string } = {}): void {
    if (tag !== 'Artifact') {
      const element = this.pdf.struct(tag, options, [this.pdf.markStructureContent(tag)]);
      this.#document.add(element);
      element.end();
    }
    draw();
    this.pdf.markContent('Artifact');
  }

  /** Fira Sans has Latin, Greek and Cyrillic; a line with other signs, as in a formula, is set in DejaVu. */
  #faceFor(text: string, bold = false): Face {
    const isCovered = [...text].every((letter) => this.#fonts.regular.hasGlyphForCodePoint(letter.codePointAt(0) ?? 0));
    if (!isCovered) return 'symbols';
    return bold ? 'bold' : 'regular';
  }

  /** The width that `write` needs for one line. */
  measure(text: string, size: number): number {
    const line = oneLine(text);
    return (
      Math.ceil(this.pdf.font(this.#faceFor(line)).fontSize(size).widthOfString(line, { features: NO_LIGATURES })) + 1
    );
  }

  /** Returns the y below the text. */
  write(text: string, { x, y, width }: Omit<Frame, 'height'>, style: TextStyle): number {
    const line = oneLine(text);
    if (line === '') return y;
    const { size, colour = COLOURS.ink, bold, align, lines = 1, tag = 'P' } = style;
    this.pdf.font(this.#faceFor(line, bold)).fontSize(size).fillColor(colour);
    const height = this.pdf.currentLineHeight(true) * (lines + 0.5);
    // Without ligatures, a search for "fit" finds it in every reader.
    this.#tag(tag, () => this.pdf.text(line, x, y, { width, height, align, ellipsis: true, features: NO_LIGATURES }));
    return this.pdf.y;
  }

  /** Writes as many words as the frame holds, and gives the rest. */
  fill(text: string, { x, y, width, height }: Frame, size: number): string {
    const words = oneLine(text).split(' ');
    const options = { width, features: NO_LIGATURES };
    this.pdf
      .font(this.#faceFor(words.join(' ')))
      .fontSize(size)
      .fillColor(COLOURS.ink);
    let [fitting, tooMany] = [1, words.length + 1];
    while (tooMany - fitting > 1) {
      const count = (fitting + tooMany) >> 1;
      if (this.pdf.heightOfString(words.slice(0, count).join(' '), options) <= height) fitting = count;
      else tooMany = count;
    }
    this.#tag('P', () => this.pdf.text(words.slice(0, fitting).join(' '), x, y, { ...options, height: height + size }));
    return words.slice(fitting).join(' ');
  }

  /** Lays text invisibly over a picture, where a reader can search, select and copy it. */
  overlay(lines: readonly TextLine[], picture: Frame, tag: 'P' | 'Artifact' = 'P'): void {
    if (lines.length > 0) this.#tag(tag, () => this.#drawInvisibly(lines, picture));
  }

  #drawInvisibly(lines: readonly TextLine[], picture: Frame): void {
    this.pdf.save().addContent('3 Tr');
    for (const { text, box } of lines) {
      const line = oneLine(text);
      this.pdf.font(this.#faceFor(line)).fontSize(Math.max(1, box[3] * picture.height));
      const naturalWidth = this.pdf.widthOfString(line, { features: NO_LIGATURES });
      if (naturalWidth <= 0 || box[2] <= 0) continue;
      this.pdf.save().translate(picture.x + box[0] * picture.width, picture.y + (box[1] + box[3] / 2) * picture.height);
      this.pdf.scale((box[2] * picture.width) / naturalWidth, 1);
      // Without the space, a screen reader joins a line's last word to the next line's first.
      this.pdf.text(`${line} `, 0, 0, { lineBreak: false, baseline: 'middle', features: NO_LIGATURES }).restore();
    }
    this.pdf.restore();
  }

  /** Undefined for a damaged picture, which must not cost the reader the rest of the notebook. */
  open(jpeg: Uint8Array): Image | undefined {
    try {
      return (this.pdf as unknown as { openImage(bytes: Buffer): Image }).openImage(Buffer.from(jpeg));
    } catch {
      return undefined;
    }
  }

  /** As large as fits, centred across the frame. `drop` is 0 to set it at the top, 1 at the bottom. */
  place(image: Image | undefined, frame: Frame, { alt, drop = 0 }: { alt: string; drop?: number }): Frame {
    if (!image) {
      this.write(this.t('This picture is damaged.'), frame, { size: 9, colour: COLOURS.faint, align: 'center' });
      return frame;
    }
    const scale = Math.min(frame.width / image.width, frame.height / image.height);
    const [width, height] = [image.width * scale, image.height * scale];
    const [x, y] = [frame.x + (frame.width - width) / 2, frame.y + (frame.height - height) * drop];
    this.#tag('Figure', () => this.pdf.image(image as unknown as Buffer, x, y, { width, height }), { alt });
    this.pdf.rect(x, y, width, height).lineWidth(0.5).stroke(COLOURS.rule);
    return { x, y, width, height };
  }

  linkToScene(number: number, { x, y, width, height }: Frame): void {
    this.pdf.goTo(x, y, width, height, `scene-${number}`);
  }

  finish(): Promise<Buffer> {
    this.#document.end();
    this.pdf.end();
    return this.#bytes;
  }
}

const NO_LIGATURES = { liga: false } as unknown as PDFKit.Mixins.OpenTypeFeatures[];
const oneLine = (text: string): string =>
  text
    .normalize('NFC')
    .replace(/[\s\p{Cc}]+/gu, ' ')
    .trim();
