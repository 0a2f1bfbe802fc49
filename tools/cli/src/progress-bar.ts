const BAR_WIDTH = 24;

export interface ProgressBar {
  update(done: number, total: number, note?: string): void;
  end(): void;
}

/** Draws on standard error, so that `--json` output stays clean. Into a file or pipe it writes a line for each tenth. */
export function progressBar(label: string): ProgressBar {
  const stream = process.stderr;
  let lastTenth: number | undefined;
  return {
    update(done, total, note = '') {
      const share = total > 0 ? Math.min(done / total, 1) : 0;
      const filled = Math.round(share * BAR_WIDTH);
      const line = `${label} [${'#'.repeat(filled).padEnd(BAR_WIDTH, '.')}] ${done}/${total} ${note}`.trimEnd();
      const tenth = Math.floor(share * 10);
      if (stream.isTTY) stream.write(`\r\x1b[K${line.slice(0, stream.columns - 1)}`);
      else if (tenth !== lastTenth) stream.write(`${line}\n`);
      lastTenth = tenth;
    },
    end() {
      if (stream.isTTY && lastTenth !== undefined) stream.write('\n');
    },
  };
}
