import { useState, type DragEvent, type ReactNode } from 'react';
import { useAddress } from '../address.js';
import { Filters, type Field } from '../parts/filters.js';
import { ImportPreview, type Upload } from '../sections/import-preview.js';
import { Heading } from '../parts/layout.js';
import { Failure } from '../parts/states.js';

const UNSAID = { '': 'From the file' };
const READING_OPTIONS: Field[] = [
  { name: 'dateOrder', label: 'Dates', options: { ...UNSAID, mdy: 'Month first', dmy: 'Day first' } },
  { name: 'decimalMark', label: 'Decimal mark', options: { ...UNSAID, point: 'Point', comma: 'Comma' } },
  { name: 'encoding', label: 'Encoding', placeholder: 'From the file' },
  { name: 'ratesAccount', label: 'Rate table: account' },
  { name: 'ratesEffectiveOn', label: 'Rate table: from', type: 'date' },
  {
    name: 'ratesCause',
    label: 'Rate table: cause',
    options: { '': 'The company', fcc: 'The FCC', 'zone-restructure': 'Zone restructure' },
  },
];

export function ImportView(): ReactNode {
  const { params } = useAddress();
  const [upload, setUpload] = useState<Upload>();
  const [unreadable, setUnreadable] = useState<Error>();
  const options = Object.fromEntries(READING_OPTIONS.map(({ name }) => [name, params[name]]));

  // The bytes are read once, so that what is stored is what was previewed, whatever happens to the file.
  async function take(file?: File): Promise<void> {
    if (!file) return;
    const bytes = await file.arrayBuffer().catch(() => undefined);
    setUnreadable(bytes ? undefined : new Error(`${file.name} cannot be read.`));
    setUpload(bytes && { name: file.name, bytes: new Blob([bytes]), takenAt: performance.now() });
  }

  function drop(event: DragEvent): void {
    event.preventDefault();
    void take(event.dataTransfer.files[0]);
  }

  return (
    <>
      <Heading title="Import" aside="Nothing is stored until you have seen its effect." />
      <label className="drop" onDragOver={(event) => event.preventDefault()} onDrop={drop}>
        <span>Drop a file of events or rates here, as CSV, NDJSON or JSON, or choose one</span>
        <input type="file" value="" onChange={({ target }) => void take(target.files?.[0])} />
      </label>
      <Filters fields={READING_OPTIONS} />
      {unreadable && <Failure error={unreadable} />}
      {upload && <ImportPreview key={JSON.stringify([upload.takenAt, options])} upload={upload} options={options} />}
    </>
  );
}
