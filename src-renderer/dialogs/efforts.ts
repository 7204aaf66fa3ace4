export const EFFORTS = [
  { value: 'fast', title: 'Fast' },
  { value: 'default', title: 'Default' },
  { value: 'high', title: 'High' },
] as const;
