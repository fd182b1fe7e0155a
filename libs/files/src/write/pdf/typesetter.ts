/** Measures, wraps and draws text in an embedded font, since PDF's built-in fonts silently garble all but Latin-1. */
import { readFile } from 'node:fs/promises';
import { createRequire } from 'node:module';
import { inVisualOrder, startsRightToLeft } from './visual-order.js';

export const COLORS = {
  ink: '#1b2430',
  muted: '#5b6675',
  accent: '#14416b',
  rule: '#d3d9e0',
  tint: '#eef3f8',
  warning: '#8a4b00',
  warningTint: '#fff4e0',
  paper: '#ffffff',
} as const;

export interface TextStyle {
  /** In points. */
  readonly size?: number;
  readonly bold?: boolean;
  readonly color?: string;
  readonly align?: 'left' | 'right';
}

/** Text that has been broken into lines for a width. */
export interface Block {
  readonly lines: readonly { readonly text: string; readonly isRightToLeft: boolean }[];
  readonly style: TextStyle;
  readonly width: number;
  readonly lineHeight: number;
  readonly height: number;
}

export type Fonts = Record<'regular' | 'bold', Buffer>;

/** PDFKit has no public way to ask whether a font has a character, or to empty its cache of words. */
interface OpenFont {
  readonly font: { hasGlyphForCodePoint(codePoint: number): boolean };
  layoutCache: object;
}

const USUAL_SIZE = 9.5;
const LEADING = 1.35;
const INVISIBLE = /[\p{Cc}\p{Cf}\p{Zl}\p{Zp}]/u;
// Persian and other scripts need the two joiners to be spelt rightly.
const JOINERS = /[\u200c\u200d]/u;

let fonts: Promise<Fonts> | undefined;

export function readFonts(): Promise<Fonts> {
  const read = (name: string): Promise<Buffer> =>
    readFile(createRequire(import.meta.url).resolve(`dejavu-fonts-ttf/ttf/${name}.ttf`));
  return (fonts ??= Promise.all([read('DejaVuSansCondensed'), read('DejaVuSansCondensed-Bold')]).then(
    ([regular, bold]) => ({ regular, bold }),
  ));
}

export class Typesetter {
  /** Whether a character has been drawn as its code point since this was last set to false. */
  hasSubstituted = false;
  private readonly opened = new Set<OpenFont>();

  constructor(
    private readonly document: PDFKit.PDFDocument,
    { regular, bold }: Fonts,
  ) {
    document.registerFont('regular', regular).registerFont('bold', bold);
  }

  /** Breaks text at its line ends and spaces, and inside a word that is wider than a line. Nothing is cut off. */
  wrap(text: string, width: number, style: TextStyle = {}): Block {
    const font = this.use(style);
    const lines = text.split(/\r\n?|\n/).flatMap((paragraph) => {
      const isRightToLeft = startsRightToLeft(paragraph);
      return this.breakLines(drawable(paragraph, font), width).map((line) => ({ text: line, isRightToLeft }));
    });
    const lineHeight = (style.size ?? USUAL_SIZE) * LEADING;
    return { lines, style, width, lineHeight, height: lines.length * lineHeight };
  }

  draw({ lines, style, width, lineHeight }: Block, left: number, top: number): void {
    this.use(style);
    this.document.fillColor(style.color ?? COLORS.ink);
    for (const [index, { text, isRightToLeft }] of lines.entries()) {
      if (/\[U\+[\dA-F]{4,6}\]/.test(text)) this.hasSubstituted = true;
      const pieces = inVisualOrder(text, isRightToLeft);
      const widths = pieces.map((piece) => this.document.widthOfString(piece));
      let x = style.align === 'right' ? widths.reduce((edge, taken) => edge - taken, left + width) : left;
      for (const [nth, piece] of pieces.entries()) {
        this.document.text(piece, x, top + index * lineHeight, { lineBreak: false });
        x += widths[nth] ?? 0;
      }
    }
  }

  /** PDFKit keeps the layout of every word that it has seen, which would grow with the number of circuits. */
  forgetWords(): void {
    for (const font of this.opened) font.layoutCache = Object.create(null) as object;
  }

  private use({ bold = false, size = USUAL_SIZE }: TextStyle): OpenFont {
    const { _font: font } = this.document.font(bold ? 'bold' : 'regular', size) as unknown as { _font: OpenFont };
    this.opened.add(font);
    return font;
  }

  private breakLines(text: string, width: number): string[] {
    if (this.document.widthOfString(text) <= width) return [text];
    const lines: string[] = [];
    let line = '';
    let taken = 0;
    for (const word of text.split(/(?<= )/)) {
      const isTooWide = this.document.widthOfString(word.trimEnd()) > width;
      for (const part of isTooWide ? (word.match(/\[U\+[\dA-F]+\]|.\p{M}*/gsu) ?? []) : [word]) {
        if (line !== '' && taken + this.document.widthOfString(part.trimEnd()) > width) {
          lines.push(line.trimEnd());
          [line, taken] = ['', 0];
        }
        line += part;
        taken += this.document.widthOfString(part);
      }
    }
    return [...lines, line.trimEnd()];
  }
}

/** A character that the font lacks, or that would act unseen, becomes its code point, such as `[U+6771]`. */
function drawable(text: string, { font }: OpenFont): string {
  if (/^[ -~]*$/.test(text)) return text;
  return text
    .normalize('NFC')
    .replaceAll('\t', ' ')
    .replace(/[^ -~]/gu, (character) => {
      const codePoint = character.codePointAt(0) ?? 0;
      const isHidden = INVISIBLE.test(character) && !JOINERS.test(character);
      if (!isHidden && font.hasGlyphForCodePoint(codePoint)) return character;
      return `[U+${codePoint.toString(16).toUpperCase().padStart(4, '0')}]`;
    });
}
