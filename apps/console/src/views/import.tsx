import { useState, type ReactNode } from 'react';
import { Link } from 'react-router';
import { CAUSES } from '../actions/remedies.js';
import { useAddress, type Params } from '../address.js';
import { may, useSession } from '../api/session.js';
import { FileDrop, type Upload } from '../parts/file-drop.js';
import { Filters, type Field } from '../parts/filters.js';
import { ImportPreview } from '../sections/import-preview.js';
import { Heading } from '../parts/layout.js';

const UNSAID = { '': 'From the file' };
const READING_OPTIONS: Field[] = [
  { name: 'dateOrder', label: 'Dates', options: { ...UNSAID, mdy: 'Month first', dmy: 'Day first' } },
  { name: 'decimalMark', label: 'Decimal mark', options: { ...UNSAID, point: 'Point', comma: 'Comma' } },
  { name: 'encoding', label: 'Encoding', placeholder: 'From the file' },
];

const HOLDS: Field = {
  name: 'holds',
  label: 'The file holds',
  options: { '': 'Orders or other events', rates: 'A rate table' },
};
const RATE_OPTIONS: Field[] = [
  { name: 'ratesAccount', label: 'For account', placeholder: 'An id, or * for all' },
  { name: 'ratesEffectiveOn', label: 'In force from', type: 'date' },
  { name: 'ratesCause', label: 'Cause', options: { ...UNSAID, ...CAUSES } },
];

const optionsFor = ({ holds }: Params): Field[] =>
  holds === 'rates' ? [...RATE_OPTIONS, ...READING_OPTIONS] : READING_OPTIONS;

export function ImportView(): ReactNode {
  const { me } = useSession();
  const { params } = useAddress();
  const [upload, setUpload] = useState<Upload>();
  const options = Object.fromEntries(optionsFor(params).map(({ name }) => [name, params[name]]));

  return (
    <>
      <Heading title="Import" aside="Nothing is stored until you have seen its effect." />
      <FileDrop onTaken={setUpload}>
        Drop a file of events or rates here, as a workbook, CSV, NDJSON or JSON, or choose one
      </FileDrop>
      <Filters fields={(entered) => (may(me, 'adjust') ? [HOLDS, ...optionsFor(entered)] : READING_OPTIONS)} />
      {!upload && may(me, 'adjust') && me.accounts === null && (
        <p className="quiet">
          Rates for all accounts, and the carrier's own name and address, are among{' '}
          <Link to="/events">the carrier's events</Link>.
        </p>
      )}
      {!upload && me.role !== 'finance' && (
        <p className="quiet">
          Have a sheet of circuits instead? <Link to="/inventory">Start from an inventory</Link>.
        </p>
      )}
      {upload && <ImportPreview key={upload.takenAt} upload={upload} options={options} />}
    </>
  );
}
