import { useId, useState, type ReactNode } from 'react';
import { useFault } from '../ui/faults.ts';
import type { ControlProps } from '../ui/field.tsx';
import { humanize } from '../ui/format.ts';
import { Icon } from '../ui/icon.tsx';
import {
  blankOf,
  choicesOf,
  entrySchema,
  isLimit,
  isRecord,
  isTimeSpan,
  readScalar,
  switchedOn,
  typesOf,
  type Schema,
} from './schema.ts';

interface Props<Value = unknown> {
  label: string;
  /** The part's path, as the API names it in a fault. */
  field: string;
  schema: Schema;
  value: Value;
  onChange: (value: unknown) => void;
}

type PartProps<Value = unknown> = Props<Value> & { control: ControlProps & { 'data-field': string } };

const SCALARS = ['string', 'number', 'integer'];

/** A form for any value that a JSON Schema describes. What it cannot show is kept as it is. */
export function SchemaEditor(props: Props) {
  const id = useId();
  const fault = useFault(id, props.label);
  const control = { id, 'data-field': props.field, 'aria-describedby': fault && `${id}-note`, 'aria-invalid': !!fault };
  return (
    <div className="field">
      <Part {...props} control={control} />
      {fault && (
        <small id={`${id}-note`} className="fault" role="alert">
          {fault}
        </small>
      )}
    </div>
  );
}

function Part(props: PartProps) {
  const { control, label, schema, value, onChange } = props;
  const on = switchedOn(schema);
  const choices = choicesOf(schema);
  const isScalar = typeof value === 'string' || typeof value === 'number' || (value === null && isLimit(schema));

  if (choices?.includes(value)) {
    return (
      <select
        {...control}
        aria-label={label}
        value={choices.indexOf(value)}
        onChange={({ target }) => onChange(choices[+target.value])}
      >
        {choices.map((choice, index) => (
          <option key={index} value={index}>
            {String(choice)}
          </option>
        ))}
      </select>
    );
  }
  if (on) return <Switchable {...props} schema={on} />;
  if (schema.type === 'object' && isRecord(value)) return <Members {...props} value={value} />;
  if (schema.type === 'array' && Array.isArray(value)) return <Items {...props} value={value} />;
  if (isScalar && typesOf(schema).some((type) => SCALARS.includes(type))) return <Scalar {...props} value={value} />;
  return <span className="muted">Use the JSON editor for this part.</span>;
}

function Switchable(props: PartProps) {
  const { label, schema, value, onChange } = props;
  const [lastOn, remember] = useState(() => blankOf(schema));
  function toggle(): void {
    if (value !== false) remember(value);
    onChange(value === false ? lastOn : false);
  }
  return (
    <div className="switchable">
      {value === false ? <span className="muted">Switched off</span> : <Part {...props} />}
      <label>
        <input type="checkbox" aria-label={`${label} off`} checked={value === false} onChange={toggle} /> off
      </label>
    </div>
  );
}

function Scalar({ control, label, schema, value, onChange }: PartProps<string | number | null>) {
  // "1.0" is on its way to "1.05", so the text is kept for as long as it means the value.
  const [typed, setTyped] = useState(String(value ?? ''));
  const [example] = [schema, ...(schema.anyOf ?? [])].flatMap(({ examples }) => examples ?? []);
  const shown = typeof value === 'number' && isTimeSpan(schema) ? `${value}ms` : (value ?? '');
  return (
    <input
      {...control}
      aria-label={label}
      title={schema.description}
      placeholder={
        typeof example === 'string'
          ? `${isTimeSpan(schema) ? 'With a unit, as' : 'as'} ${example}`
          : isLimit(schema)
            ? 'None'
            : schema.description
      }
      spellCheck={false}
      value={readScalar(schema, typed) === value ? typed : shown}
      onChange={({ target }) => {
        setTyped(target.value);
        onChange(readScalar(schema, target.value));
      }}
    />
  );
}

function Members({ control, label, field, schema, value, onChange }: PartProps<Record<string, unknown>>) {
  const { properties = {}, required = [] } = schema;
  const entry = entrySchema(schema);
  const set = (name: string, member: unknown) => onChange({ ...value, [name]: member });
  const remove = (name: string) => onChange(Object.fromEntries(Object.entries(value).filter(([key]) => key !== name)));
  const absent = Object.entries(properties).filter(([name]) => !Object.hasOwn(value, name));
  return (
    <div {...control} tabIndex={-1} className="members" role="group" aria-label={label}>
      {Object.entries(value).map(([name, member]) => {
        const isDeclared = Object.hasOwn(properties, name);
        return (
          <Member
            key={name}
            field={`${field}.${name}`}
            label={isDeclared ? humanize(name) : name}
            schema={(isDeclared ? properties[name] : entry) ?? {}}
            value={member}
            onChange={(changed) => set(name, changed)}
            onRemove={required.includes(name) ? undefined : () => remove(name)}
          />
        );
      })}
      {(absent.length > 0 || entry) && (
        <div className="row additions">
          {absent.map(([name, property]) => (
            <AddButton key={name} onClick={() => set(name, blankOf(property))}>
              {humanize(name)}
            </AddButton>
          ))}
          {entry && (
            <AddEntry label={label} onAdd={(name) => Object.hasOwn(value, name) || set(name, blankOf(entry))} />
          )}
        </div>
      )}
    </div>
  );
}

function Items({ control, label, field, schema: { items = {} }, value, onChange }: PartProps<unknown[]>) {
  return (
    <div {...control} tabIndex={-1} className="members" role="group" aria-label={label}>
      {value.map((item, index) => (
        <Member
          key={index}
          field={`${field}.${index}`}
          label={`Entry ${index + 1}`}
          schema={items}
          value={item}
          onChange={(changed) => onChange(value.with(index, changed))}
          onRemove={() => onChange(value.toSpliced(index, 1))}
        />
      ))}
      <div className="row additions">
        <AddButton onClick={() => onChange([...value, blankOf(items)])}>Entry</AddButton>
      </div>
    </div>
  );
}

function Member({ onRemove, ...props }: Props & { onRemove?: () => void }) {
  return (
    <div className={typeof props.value === 'object' ? 'member nested' : 'member'}>
      <span>{props.label}</span>
      <SchemaEditor {...props} />
      {onRemove && (
        <button type="button" className="quiet small" aria-label={`Remove ${props.label}`} onClick={onRemove}>
          <Icon name="close" />
        </button>
      )}
    </div>
  );
}

function AddButton({ onClick, children }: { onClick: () => void; children: ReactNode }) {
  return (
    <button type="button" className="small" onClick={onClick}>
      <Icon name="plus" />
      <span className="unseen">Add </span>
      {children}
    </button>
  );
}

function AddEntry({ label, onAdd }: { label: string; onAdd: (name: string) => void }) {
  const [name, setName] = useState('');
  function add(): void {
    if (name.trim() !== '') onAdd(name.trim());
    setName('');
  }
  return (
    <>
      <input
        aria-label={`New name in ${label}`}
        placeholder="Name of a new entry"
        value={name}
        onChange={({ target }) => setName(target.value)}
        onKeyDown={(event) => {
          if (event.key !== 'Enter') return;
          event.preventDefault();
          add();
        }}
      />
      <AddButton onClick={add}>Entry</AddButton>
    </>
  );
}
