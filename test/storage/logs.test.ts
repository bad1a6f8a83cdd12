import { FileLog } from '../../src/storage/file/file-log.ts';
import { MemoryLog } from '../../src/storage/memory-log.ts';
import { temporaryFolder } from './fixtures.ts';
import { logSuite } from './log-suite.ts';

logSuite('memory', { isDurable: false, newStore: () => (parts) => new MemoryLog(parts.applier) });

logSuite('file', {
  isDurable: true,
  newStore() {
    const directory = temporaryFolder();
    return (parts) => new FileLog({ directory, ...parts });
  },
});
