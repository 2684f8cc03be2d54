import type { Arguments } from '../../../labelling/pipelines/graph.js';

interface FieldsProps {
  declared: Arguments;
  /** Those that were changed. */
  values?: Record<string, string>;
  onChange(values: Record<string, string>): void;
}

export const ArgumentFields = ({ declared, values, onChange }: FieldsProps) => (
  <>
    {Object.entries(declared).map(([name, { value, help }]) => (
      <label key={name} class="argument">
        <span>{name}</span>
        <input
          value={values?.[name] ?? value}
          onInput={(event) => onChange({ ...values, [name]: event.currentTarget.value })}
        />
        <span class="faint small">{help}</span>
      </label>
    ))}
  </>
);
