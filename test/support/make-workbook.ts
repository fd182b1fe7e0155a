// Makes workbooks with a program that we did not write.
import { execFileSync } from 'node:child_process';
import { toolPath } from '../../.scripts/tools.mjs';

/**
 * Runs Python with `book`, its first `sheet`, and `add(rows, sheet)`. `edit(part, old, new)` changes the saved XML, for
 * what only Excel writes, such as a formula's result.
 */
export const makeWorkbook = (script: string): Buffer =>
  execFileSync(
    toolPath('openpyxl'),
    [
      '-c',
      `import io, sys, zipfile, openpyxl
from datetime import date, datetime
book = openpyxl.Workbook()
sheet = book.active
sheet.title = 'Orders'
edits, extra = [], {}
def add(rows, to=sheet):
  for row in rows: to.append(row)
def edit(part, old, new): edits.append((part, old.encode(), new.encode()))
HEADER = ['id', 'type', 'accountId', 'effectiveOn', 'circuitId', 'service', 'element', 'quantity', 'zone']
def order(id, circuit, on=date(2023, 1, 16), account='acme'):
  return [id, 'circuit.added', account, on, circuit, 'ds1', 'channel-termination', 1, 1]
${script}
saved, out = io.BytesIO(), io.BytesIO()
book.save(saved)
with zipfile.ZipFile(saved) as source, zipfile.ZipFile(out, 'w', zipfile.ZIP_DEFLATED, compresslevel=1) as target:
  for name, content in {**{name: source.read(name) for name in source.namelist()}, **extra}.items():
    for part, old, new in edits:
      if name.endswith(part):
        content = content.replace(b' />', b'/>').replace(b'<v></v>', b'<v/>')
        assert old in content, (old, content)
        content = content.replace(old, new)
    target.writestr(name, content)
sys.stdout.buffer.write(out.getvalue())`,
    ],
    { maxBuffer: 2 ** 28 },
  );

/** Two circuits in `Orders`, a rate in `Rates`, and a sheet that holds no table. */
export const ORDERS_AND_RATES = `
add([HEADER, order('o1', '0071'), order('o2', 72, date(2023, 1, 17))])
sheet['E3'].number_format = '0000'
add([['Orders, January']], book.create_sheet('Read me', 0))
rates = book.create_sheet('Rates')
add([['plan', 'service', 'element', 'monthly'], ['month-to-month', 'ds1', 'channel-termination', 153.4125]], rates)
rates['D2'].number_format = '0.00'`;
