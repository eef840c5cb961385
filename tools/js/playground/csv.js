// Records as CSV, as the command writes them.

/** @param {unknown} value */
function cell(value) {
  const text = String(value ?? "");
  // A spreadsheet would run such a cell as a formula.
  const safe = typeof value === "string" && /^\s*[=+@-]/.test(text) && !/^-[\d.]*$/.test(text) ? `'${text}` : text;
  return /[",\r\n]/.test(safe) ? `"${safe.replaceAll('"', '""')}"` : safe;
}

/** @param {object[]} rows */
export function csv(rows) {
  return [Object.keys(rows[0] ?? {}), ...rows.map(Object.values)].map((cells) => `${cells.map(cell).join(",")}\n`).join("");
}
