import { initSync, parse } from 'es-module-lexer';

const STATIC_IMPORT = -1;

/** Gives nothing for broken code, which Node reports better. */
function scan(code: string): ReturnType<typeof parse> | undefined {
  initSync();
  try {
    return parse(code);
  } catch {
    return undefined;
  }
}

export function hasModuleSyntax(code: string): boolean {
  const [, , , found] = scan(code) ?? [];
  return found ?? true;
}

/** The specifiers of `import ... from` and `export ... from`. */
export function staticImportsOf(code: string): string[] {
  const [imports = []] = scan(code) ?? [];
  return imports.flatMap(({ n: specifier, d: kind }) => (kind === STATIC_IMPORT && specifier ? [specifier] : []));
}
