const given = JSON.parse(process.env.UTUNE ?? '{}') as Record<string, number>;
export const tuning: Record<string, number> = given;
export const U = (name: string, value: number): number => tuning[name] ?? value;
