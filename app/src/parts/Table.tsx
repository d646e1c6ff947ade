import type { ReactNode } from "react";

export interface Column {
  title: string;
  /** Aligned to the right. */
  figure?: boolean;
}

/** On a narrow screen each row becomes a block of labelled lines. The first cell names its row. */
export function Table({
  label,
  columns,
  rows,
}: {
  label: string;
  columns: readonly Column[];
  rows: readonly (readonly ReactNode[])[];
}): ReactNode {
  const look = (index: number): string | undefined => (columns[index]?.figure ? "figure" : undefined);
  return (
    <table aria-label={label}>
      <thead>
        <tr>
          {columns.map(({ title }, index) => (
            <th key={title} scope="col" className={look(index)}>
              {title}
            </th>
          ))}
        </tr>
      </thead>
      <tbody>
        {rows.map(([first, ...cells], row) => (
          <tr key={row}>
            <th scope="row">{first}</th>
            {cells.map((cell, index) => (
              <td key={index} className={look(index + 1)} data-label={columns[index + 1]?.title}>
                {cell}
              </td>
            ))}
          </tr>
        ))}
      </tbody>
    </table>
  );
}
