const values = JSON.parse(process.env.STUNE ?? '{}') as Record<string, number>;
export const T = (name: string, value: number): number => values[name] ?? value;
export const setTune = (next: Record<string, number>): void => {
  for (const key in values) Reflect.deleteProperty(values, key);
  Object.assign(values, next);
};
