import type { ComponentChildren, JSX } from "preact";
import { useState } from "preact/hooks";
import { formatNumber } from "../../src/viewer/format.js";

interface ValueProps<T> {
  label: string;
  value: T;
  onChange(value: T): void;
}

/** Takes its value on Enter or when it is left. What is no number is dropped. */
export function NumberInput({ label, value, onChange }: ValueProps<number>): JSX.Element {
  const [draft, setDraft] = useState<string | undefined>(undefined);
  const commit = (): void => {
    if (draft?.trim() && Number.isFinite(Number(draft))) onChange(Number(draft));
    setDraft(undefined);
  };
  return (
    <input
      class="number"
      inputMode="decimal"
      aria-label={label}
      title={label}
      value={draft ?? formatNumber(value)}
      onInput={(event) => setDraft(event.currentTarget.value)}
      onBlur={commit}
      onKeyDown={({ key }) => key === "Enter" && commit()}
    />
  );
}

/** The two ends of a range. An end that would pass the other is not taken. */
export function RangeInputs({
  label,
  value: [from, to],
  onChange,
}: ValueProps<[number, number]>): JSX.Element {
  return (
    <>
      <NumberInput label={`${label} from`} value={from} onChange={(low) => low < to && onChange([low, to])} />
      <NumberInput
        label={`${label} to`}
        value={to}
        onChange={(high) => high > from && onChange([from, high])}
      />
    </>
  );
}

export function Slider(
  props: ValueProps<number> & { min?: number; max: number; step?: number },
): JSX.Element {
  const { label, value, onChange, min = 0, max, step = 1 } = props;
  return (
    <input
      type="range"
      aria-label={label}
      min={min}
      max={max}
      step={step}
      value={value}
      onInput={(event) => onChange(event.currentTarget.valueAsNumber)}
    />
  );
}

export function Swatch({ label, value, onChange }: ValueProps<string>): JSX.Element {
  return (
    <input
      type="color"
      class="swatch"
      aria-label={label}
      title={label}
      value={value}
      onInput={(event) => onChange(event.currentTarget.value)}
    />
  );
}

export function SearchInput({ label, value, onChange }: ValueProps<string>): JSX.Element {
  return (
    <input
      type="search"
      aria-label={label}
      placeholder={label}
      value={value}
      onInput={(event) => onChange(event.currentTarget.value)}
    />
  );
}

/** A control with a caption. The control carries its own accessible name. */
export function Field({ caption, children }: { caption: string; children: ComponentChildren }): JSX.Element {
  return (
    <div class="field">
      <span aria-hidden>{caption}</span>
      <div>{children}</div>
    </div>
  );
}

interface PromptProps {
  /** One text box for each. */
  labels: string[];
  action: string;
  disabled?: boolean;
  /** Resolves to whether the values were taken. */
  onSubmit(values: string[]): Promise<boolean>;
}

export function Prompt({ labels, action, disabled, onSubmit }: PromptProps): JSX.Element {
  const submit = async (form: HTMLFormElement): Promise<void> => {
    const values = [...form.querySelectorAll("input")].map(({ value }) => value.trim());
    if (await onSubmit(values)) form.reset();
  };
  return (
    <form
      class="line"
      onSubmit={(event) => {
        event.preventDefault();
        void submit(event.currentTarget);
      }}
    >
      {labels.map((label) => (
        <input
          key={label}
          aria-label={label}
          placeholder={label}
          required
          disabled={disabled}
          autocomplete="off"
        />
      ))}
      <button type="submit" disabled={disabled}>
        {action}
      </button>
    </form>
  );
}
