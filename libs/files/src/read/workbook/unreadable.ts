/** The whole workbook cannot be read. The message follows the file's name. */
export class Unreadable extends Error {
  constructor(
    message: string,
    readonly reason: 'malformed' | 'too-large' = 'malformed',
  ) {
    super(message);
  }
}

export const damaged = (cause: string): Unreadable =>
  new Unreadable(`is a damaged workbook: ${cause}; open it in a spreadsheet and save it again`);

export const tooLarge = (excess: string): Unreadable =>
  new Unreadable(`is a workbook that ${excess}; split it, or save the sheet as CSV`, 'too-large');
