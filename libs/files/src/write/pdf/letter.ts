import { longDate, shownPrice, type Letter } from '#documents';
import { PAGE, Pages } from './pages.js';
import { COLORS } from './typesetter.js';

const PRICE_WIDTH = 92;
const LABEL = { size: 8, color: COLORS.muted };
const PRICE = { width: PRICE_WIDTH, align: 'right' } as const;

function drawAddress(pages: Pages, { customer, accountId, planId, entryId }: Letter): void {
  const [half, top] = [PAGE.width / 2, pages.y];
  const references = [
    `Account ${accountId}`,
    ...(customer.ban === null ? [] : [`Billing number ${customer.ban}`]),
    `Plan ${planId}`,
    `Our reference ${entryId}`,
  ];
  const nameEnd = pages.textAt(customer.name, PAGE.left, top, half, { size: 10.5, bold: true });
  const addressEnd = pages.textAt(customer.address.join('\n'), PAGE.left, nameEnd, half);
  const referencesEnd = pages.textAt(references.join('\n'), PAGE.left + half + 12, top, half - 12, {
    ...LABEL,
    align: 'right',
  });
  pages.y = Math.max(addressEnd, referencesEnd) + 16;
}

function drawResult(pages: Pages, { figures, charges }: Letter): void {
  const width = PAGE.width / figures.length;
  pages.row(
    figures.map(({ label }) => ({ text: label, width, ...LABEL })),
    { fill: COLORS.tint, keep: 24 },
  );
  pages.row(
    figures.map(({ value }) => ({ text: value, width, size: 11.5, bold: true })),
    { fill: COLORS.tint },
  );
  for (const { title, working, amount } of charges) {
    const text = amount === null ? 'Not yet rated' : shownPrice(amount);
    drawItem(pages, title, working, [text]);
  }
}

/** Draws a title with its prices, and under it a line of explanation. */
function drawItem(pages: Pages, title: string, detail: string, prices: readonly string[]): void {
  const width = PAGE.width - prices.length * PRICE_WIDTH;
  pages.y += 3;
  pages.row([{ text: title, width, bold: true }, ...prices.map((text) => ({ text, ...PRICE }))], {
    padding: 0,
    keep: 26,
  });
  pages.row([{ text: detail, width: PAGE.width - PRICE_WIDTH, ...LABEL }], { padding: 2, rule: COLORS.rule });
}

function drawChoices(pages: Pages, { choices, pricing }: Letter): void {
  if (pricing === null) return;
  pages.heading('Your choices');
  const headings = ['One-off charge', 'Each month'].map((text) => ({ text, ...PRICE, ...LABEL }));
  pages.row([{ text: 'Choice', width: PAGE.width - 2 * PRICE_WIDTH, ...LABEL }, ...headings], { rule: COLORS.accent });
  for (const { title, detail, oneOff, monthly } of choices)
    drawItem(pages, title, detail, [oneOff, monthly].map(shownPrice));
  pages.y += 5;
  pages.paragraph(pricing, LABEL, 0);
}

export async function letterPdf(letter: Letter): Promise<Buffer> {
  const { subject, date, about, entryId, deadline } = letter;
  const carrier = letter.carrier ?? { name: '', address: [] };
  const pages = await Pages.open({ title: subject, author: carrier.name, date, footer: `Our reference ${entryId}` });
  pages.letterhead(carrier, about === 'review' ? 'Notice of review' : 'Notice of expiry', longDate(date));
  drawAddress(pages, letter);
  pages.paragraph(subject, { size: 11.5, bold: true, color: COLORS.accent });
  for (const paragraph of letter.opening) pages.paragraph(paragraph);
  drawResult(pages, letter);
  drawChoices(pages, letter);
  pages.y += 12;
  pages.need(70);
  pages.paragraph(letter.closing, { bold: deadline !== null });
  pages.paragraph(`Sincerely,\n${letter.carrier?.name ?? 'The billing office'}`);
  return pages.end();
}
