/** Names what was skipped, which Vitest only counts. */
export default class SkippedReporter {
  onTestRunEnd(modules) {
    const names = modules.flatMap((module) =>
      [...module.children.allTests('skipped')].map(
        (test) => `${module.relativeModuleId}: ${test.fullName.split(' > ')[0]}`,
      ),
    );
    if (names.length > 0) console.log(['Skipped:', ...new Set(names)].join('\n  '));
  }
}
