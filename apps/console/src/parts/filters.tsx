import { useId, useState, type ReactNode } from 'react';
import { useNavigate } from 'react-router';
import { useDebounce } from 'use-debounce';
import { useAddress } from '../address.js';
import { accountPath } from '../api/client.js';
import { useGet } from '../api/session.js';

export interface Field {
  /** The name of the field's parameter in the address. */
  readonly name: string;
  readonly label: string;
  readonly type?: 'text' | 'search' | 'date' | 'month' | 'number';
  /** The choices of a drop-down list, as labels by value. The empty value leaves the parameter out. */
  readonly options?: Readonly<Record<string, string>>;
  /** The default that the view uses while the address has no value. */
  readonly usual?: string;
  readonly required?: boolean;
  readonly placeholder?: string;
  /** When this is set, the field suggests the account's circuits as the user types. */
  readonly circuitsOf?: { readonly account: string; readonly on?: string };
}

type Values = Record<string, string>;

const SUGGESTIONS = '10';
const TYPING_PAUSE_MS = 250;

function CircuitSuggestions(props: { id: string; account: string; on?: string; search: string }): ReactNode {
  const { id, account, on, search } = props;
  const query = { search, on, limit: SUGGESTIONS };
  const { data } = useGet<{ circuits: { circuitId: string }[] }>(
    accountPath(account, '/circuits'),
    query,
    search !== '',
  );
  return (
    <datalist id={id}>
      {data?.circuits.map(({ circuitId }) => (
        <option key={circuitId} value={circuitId} />
      ))}
    </datalist>
  );
}

function Input({ field, value, onChange }: { field: Field; value: string; onChange: (to: string) => void }): ReactNode {
  const { label, type, options, required, placeholder, circuitsOf } = field;
  const id = useId();
  const [search] = useDebounce(value, TYPING_PAUSE_MS);
  const shared = {
    id,
    value,
    required,
    onChange: (event: { target: { value: string } }): void => onChange(event.target.value),
  };
  return (
    <div className="field">
      <label htmlFor={id}>{label}</label>
      {options ? (
        <select {...shared}>
          {Object.entries(options).map(([option, text]) => (
            <option key={option} value={option}>
              {text}
            </option>
          ))}
        </select>
      ) : (
        <input {...shared} type={type} placeholder={placeholder} list={circuitsOf && `${id}-list`} autoComplete="off" />
      )}
      {circuitsOf && <CircuitSuggestions id={`${id}-list`} {...circuitsOf} search={search} />}
    </div>
  );
}

interface FiltersProps {
  /** The fields, or a function that chooses them from the values entered so far. */
  readonly fields: readonly Field[] | ((entered: Partial<Values>) => readonly Field[]);
  readonly action?: string;
  /** The paging parameter to clear on submit, so that the list returns to its first page. */
  readonly pagedBy?: string;
  readonly children?: ReactNode;
}

/** A form that writes its fields into the address. */
export function Filters({ fields, action = 'Apply', pagedBy = 'pages', children }: FiltersProps): ReactNode {
  const { params, changed } = useAddress();
  const navigate = useNavigate();
  // Unsubmitted edits are tied to the address at which they were made, so the Back button shows that page's own values.
  const address = changed({ entry: null });
  const [edits, setEdits] = useState<{ address: string; values: Values }>({ address, values: {} });
  const edited = edits.address === address ? edits.values : {};
  const entered = { ...params, ...edited };
  const shown = typeof fields === 'function' ? fields(entered) : fields;
  const valueOf = ({ name, usual = '' }: Field): string => entered[name] ?? usual;

  function submit(event: { preventDefault(): void }): void {
    event.preventDefault();
    setEdits({ address, values: {} });
    const values = Object.fromEntries(shown.map((field) => [field.name, valueOf(field).trim()]));
    void navigate(changed({ ...values, [pagedBy]: null }));
  }

  return (
    <form className="filters" onSubmit={submit}>
      {shown.map((field) => (
        <Input
          key={field.name}
          field={field}
          value={valueOf(field)}
          onChange={(value) => setEdits({ address, values: { ...edited, [field.name]: value } })}
        />
      ))}
      <button className="primary">{action}</button>
      {children}
    </form>
  );
}
