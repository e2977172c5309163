/** Names every skipped test, whose title says what to install. In CI a skip fails the run. */
export default class NoSkipsInCi {
  skipped = [];

  onRunComplete(_, { testResults }) {
    const tests = testResults.flatMap((file) => file.testResults);
    const wasFiltered = process.argv.some((word) => word === '-t' || word.startsWith('--testNamePattern'));
    this.skipped = wasFiltered ? [] : tests.filter(({ status }) => status !== 'passed' && status !== 'failed');
    for (const { fullName } of this.skipped) console.error(`Skipped: ${fullName}`);
  }

  getLastError() {
    return process.env.CI && this.skipped.length > 0 ? new Error('A test was skipped in CI') : undefined;
  }
}
