// Reads documents back with programs that we did not write.
import { execFileSync } from 'node:child_process';
import { toolPath } from '../../.scripts/tools.mjs';

const run = (tool: string, args: string[], input: Uint8Array) =>
  execFileSync(toolPath(tool), args, { input, encoding: 'utf8', maxBuffer: 2 ** 28 });

/** Each page's text, with every run of white space as one space, and without the marks of direction that pdftotext adds. */
export const pdfPages = (pdf: Uint8Array) =>
  run('pdftotext', ['-layout', '-', '-'], pdf)
    .split('\f')
    .slice(0, -1)
    .map((page) => page.replace(/\p{Bidi_Control}/gu, '').replace(/\s+/g, ' '));

const python = (script: string, input: Uint8Array) =>
  JSON.parse(
    run('openpyxl', ['-c', `import io, json, sys\nfile = io.BytesIO(sys.stdin.buffer.read())\n${script}`], input),
  );

/** Each sheet's rows. A cell is its value and openpyxl's type: `s` for text, `n` a number, `d` a date, `f` a formula. */
export const workbookSheets = (workbook: Uint8Array): Record<string, [any, string][][]> =>
  python(
    `import openpyxl
print(json.dumps({sheet.title: [[[cell.value, cell.data_type] for cell in row] for row in sheet.iter_rows()]
  for sheet in openpyxl.load_workbook(file)}, default=str))`,
    workbook,
  );

/** Each file of an archive, in Base64. */
export const zippedFiles = (zip: Uint8Array): Record<string, string> =>
  python(
    `import base64, zipfile
archive = zipfile.ZipFile(file)
print(json.dumps({name: base64.b64encode(archive.read(name)).decode() for name in archive.namelist()}))`,
    zip,
  );
