/** Whether parsed JSON is one of LDtk's files: a project, or a level that was saved apart from it. */
export function isLdtk(json: unknown): boolean {
  if (typeof json !== 'object' || json === null) return false;
  return ('jsonVersion' in json && 'defs' in json) || 'layerInstances' in json || '__header__' in json;
}
