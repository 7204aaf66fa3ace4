/**
 * Inlines every function of the kernels up to a generous size. The `@inline` decorator would do the same,
 * but it is not TypeScript, so the formatter and the linter could not read the files.
 */
export default class InlineHelpers {
  afterCompile() {
    this.binaryen.setAlwaysInlineMaxSize(200);
    this.binaryen.setAllowInliningFunctionsWithLoops(true);
  }
}
