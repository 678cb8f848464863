// tsc does not mark its output as executable, and `npx gatetime` in a checkout needs that.
import { chmodSync } from 'node:fs';

chmodSync('dist/cli/main.js', 0o755);
