import { useId, type ReactNode } from 'react';
import { figure } from '../words.js';
import { fieldsIn, isLines, isList, isNullable, labelOf, withoutNull } from './schema.js';
import type { Draft, Drafts, Schema } from './schema.js';
import './forms.css';

const MOST_ROWS_EDITED = 50;
const YES_OR_NO = { true: 'Yes', false: 'No' };
const KEYBOARDS: Partial<Record<string, 'numeric' | 'decimal'>> = { integer: 'numeric', decimal: 'decimal' };

interface FieldProps {
  readonly label: string;
  readonly schema: Schema;
  readonly required: boolean;
  readonly draft: Draft | undefined;
  readonly onChange: (draft: Draft) => void;
}

function choicesIn({ type, enum: values, labels }: Schema): Record<string, string> | undefined {
  if (type === 'boolean') return YES_OR_NO;
  return values && Object.fromEntries(values.map((value) => [value, labels?.[value] ?? value]));
}

function Plain({ label, schema, required, draft, onChange }: FieldProps): ReactNode {
  const id = useId();
  const { type = '', format, hint = isLines(schema) ? 'One to a line.' : undefined } = schema;
  const choices = choicesIn(schema);
  const isLong = isLines(schema) || format === 'prose';
  const shared = {
    id,
    required,
    value: typeof draft === 'string' ? draft : '',
    'aria-describedby': hint && `${id}-hint`,
    onChange: (event: { target: { value: string } }): void => onChange(event.target.value),
  };
  return (
    <div className={isLong ? 'field whole' : 'field'}>
      <label htmlFor={id} className={required ? undefined : 'optional'}>
        {label}
      </label>
      {choices ? (
        <select {...shared}>
          <option value="" hidden={required} />
          {Object.entries(choices).map(([value, text]) => (
            <option key={value} value={value}>
              {text}
            </option>
          ))}
        </select>
      ) : isLong ? (
        <textarea {...shared} rows={3} />
      ) : (
        <input
          {...shared}
          type={format === 'date' ? 'date' : 'text'}
          inputMode={KEYBOARDS[format ?? type]}
          autoComplete="off"
        />
      )}
      {hint && <small id={`${id}-hint`}>{hint}</small>}
    </div>
  );
}

function Rows({ label, schema, draft, onChange }: FieldProps): ReactNode {
  const rows = isList(draft) ? draft : [];
  if (rows.length > MOST_ROWS_EDITED) {
    return (
      <p className="whole quiet">
        {label}: the {figure(rows.length)} rows stay as they are. To change them, import the table again.
      </p>
    );
  }
  return (
    <>
      {rows.map((row, at) => (
        <fieldset key={at} className="whole">
          <legend>
            {label}, row {at + 1}
          </legend>
          <Fields schema={schema.items ?? {}} drafts={fieldsIn(row)} onChange={(to) => onChange(rows.with(at, to))} />
          <button type="button" onClick={() => onChange(rows.toSpliced(at, 1))}>
            Remove row {at + 1}
          </button>
        </fieldset>
      ))}
      <div className="whole">
        <button type="button" onClick={() => onChange([...rows, {}])}>
          Add a row to {label.toLowerCase()}
        </button>
      </div>
    </>
  );
}

function Field(props: FieldProps): ReactNode {
  const { label, schema, required, draft, onChange } = props;
  if (schema.type === 'array' && !isLines(schema)) return <Rows {...props} />;
  if (schema.type !== 'object') return <Plain {...props} />;
  return (
    <fieldset className="whole">
      <legend>{label}</legend>
      <Fields schema={required ? schema : { ...schema, required: [] }} drafts={fieldsIn(draft)} onChange={onChange} />
    </fieldset>
  );
}

interface FieldsProps {
  readonly schema: Schema;
  readonly drafts: Drafts;
  readonly onChange: (drafts: Drafts) => void;
}

/** Shows a control for each property of an object's schema. */
export function Fields({ schema: { properties = {}, required = [] }, drafts, onChange }: FieldsProps): ReactNode {
  return (
    <div className="fields">
      {Object.entries(properties).map(([name, field]) => (
        <Field
          key={name}
          label={field.title ?? labelOf(name)}
          schema={withoutNull(field)}
          required={required.includes(name) && !isNullable(field) && !isLines(field)}
          draft={drafts[name]}
          onChange={(draft) => onChange({ ...drafts, [name]: draft })}
        />
      ))}
    </div>
  );
}
