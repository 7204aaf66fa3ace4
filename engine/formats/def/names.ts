/** The name that users know: `u\[0\]` in a DEF is `u[0]`. */
export function unescapeName(name: string): string {
  return name.includes('\\') ? name.replace(/\\(.)/gs, '$1') : name;
}

/** One level of a name, escaped so that DEF takes no character of it for a divider, a bus bit or syntax. */
export function escapeName(name: string): string {
  return name.replace(/[\\[\]/]|^["#]|^([-+*()]|PIN)$|;$/gi, '\\$&');
}
