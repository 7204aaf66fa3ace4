const given = JSON.parse(process.env.TUNE ?? '{}') as Record<string, number>;
export const tuning: Record<string, number> = given;
export const T = (name: string, value: number): number => tuning[name] ?? value;
