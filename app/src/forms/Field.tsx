import { type ReactNode, useId, useState } from "react";
import type { Param } from "../../../src/sdk/actions/action";
import type { Market } from "../../../src/sdk/market";
import type { FieldState } from "./draft";

interface Props {
  name: string;
  param: Pick<Param<Market, unknown>, "kind" | "about" | "example" | "optional">;
  text: string;
  state?: FieldState;
  onChange: (text: string) => void;
  onMax?: () => void;
}

const OTHER = "other";

export function Field({ name, param, text, state, onChange, onMax }: Props): ReactNode {
  const id = useId();
  const [typing, setTyping] = useState(false);
  if (param.kind === "flag") {
    return (
      <label className="check">
        <input
          type="checkbox"
          name={name}
          checked={text === "true"}
          onChange={({ target }) => onChange(target.checked ? "true" : "")}
        />
        {param.about}
      </label>
    );
  }

  const { choices = [], unit, problem } = state ?? {};
  const offered = !typing && choices.length > 0 && (text === "" || choices.some(({ value }) => value === text));
  const shared = {
    id,
    name,
    value: text,
    "aria-invalid": problem !== undefined,
    "aria-describedby": problem && `${id}-problem`,
  };
  function choose(value: string): void {
    setTyping(value === OTHER);
    onChange(value === OTHER ? "" : value);
  }
  return (
    <div className="field">
      <label htmlFor={id}>
        {param.about} {param.optional && param.kind === "amount" && <span className="muted">(optional)</span>}
      </label>
      <div className="control">
        {offered ? (
          <select {...shared} onChange={({ target }) => choose(target.value)}>
            {(param.optional || text === "") && <option value="">Not chosen</option>}
            {choices.map(({ value, label }) => (
              <option key={value} value={value}>
                {label}
              </option>
            ))}
            {param.kind !== "choice" && <option value={OTHER}>Another…</option>}
          </select>
        ) : (
          <input
            {...shared}
            inputMode={param.kind === "amount" ? "decimal" : undefined}
            placeholder={param.kind === "amount" ? "0" : param.kind === "account" ? "0x…" : `Such as ${param.example}`}
            autoComplete="off"
            spellCheck={false}
            onChange={({ target }) => onChange(target.value)}
          />
        )}
        {unit && <span className="unit">{unit}</span>}
        {onMax && (
          <button type="button" className="max" aria-label={`Max: ${param.about}`} onClick={onMax}>
            Max
          </button>
        )}
      </div>
      {problem && (
        <p id={`${id}-problem`} className="problem">
          {problem}
        </p>
      )}
    </div>
  );
}
