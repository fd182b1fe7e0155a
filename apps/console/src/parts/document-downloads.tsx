import type { ReactNode } from 'react';
import type { Month } from '#calendar';
import type { StoredEntry } from '#contract';
import { accountPath } from '../api/client.js';
import { useGet } from '../api/session.js';
import { Download } from './download.js';
import './month.css';

const letterPath = (entryId: string): string => `entries/${encodeURIComponent(entryId)}/letter`;

const INVOICE_FORMATS = { pdf: 'PDF', xlsx: 'Excel', csv: 'CSV', json: 'JSON' };

/** Offers an account's invoice for a period in each format. */
export const InvoiceDownloads = ({
  account,
  period,
  lead,
}: {
  account: string;
  period: Month;
  lead?: string;
}): ReactNode => (
  <span className="downloads">
    {lead && <span className="quiet">{lead}</span>}
    {Object.entries(INVOICE_FORMATS).map(([format, text]) => (
      <Download
        key={format}
        path={accountPath(account, '/invoice')}
        query={{ period, format }}
        name={`invoice-${account}-${period}.${format}`}
        label={`Invoice of ${account} as ${text}`}
      >
        {text}
      </Download>
    ))}
  </span>
);

export const LetterDownload = ({ entryId }: { entryId: string }): ReactNode => (
  <span className="downloads">
    <Download path={letterPath(entryId)} query={{}} name={`letter-${entryId.replaceAll(':', '-')}.pdf`}>
      Download letter
    </Download>
  </span>
);

/** Offers an entry's letter if it has one. Only the service knows that: an expiry that was answered has none. */
export function EntryLetter({ entry: { id, kind, details } }: { entry: StoredEntry }): ReactNode {
  const mayHaveOne = kind === 'annual-review' || (kind === 'notice' && details.code === 'term-expired');
  const { isSuccess } = useGet<unknown>(letterPath(id), { format: 'json' }, mayHaveOne);
  return (
    isSuccess && (
      <div className="filters">
        <LetterDownload entryId={id} />
      </div>
    )
  );
}
