interface Props<Value> {
  values: readonly Value[];
  labelOf(value: Value): string;
}

/** The choices of a `Select`. */
export function Options<Value extends string>({ values, labelOf }: Props<Value>) {
  return values.map((value) => (
    <option key={value} value={value}>
      {labelOf(value)}
    </option>
  ));
}
