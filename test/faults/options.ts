import { Command } from 'commander';
import { listOf, wholeNumberFrom } from '../../scripts/arguments.js';
import { FAULTS } from './faults.js';
import { SUBJECTS } from './subjects.js';

const LOGS = ['embedded', 'kafka'];

const namesOf = (all) => all.map(({ name }) => name);
const chosen = (all, names) => names?.map((name) => all.find((each) => each.name === name)) ?? all;

export function readOptions() {
  const { seed, faults, jobs, log, kinds, only, program } = new Command('npm run faults --')
    .option('--seed <n>', 'decides the inputs and the faults (default: from the clock)', wholeNumberFrom(0))
    .option('--faults <n>', 'how many must take effect', wholeNumberFrom(1), 500)
    .option('--jobs <n>', 'trials at a time', wholeNumberFrom(1), 3)
    .option('--log <names>', LOGS.join(', '), listOf(LOGS))
    .option('--only <names>', namesOf(SUBJECTS).join(', '), listOf(namesOf(SUBJECTS)))
    .option('--kinds <names>', namesOf(FAULTS).join(', '), listOf(namesOf(FAULTS)))
    .option('--program <file>', 'another build to run in place of the subject')
    .parse()
    .opts();
  return {
    seed: seed ?? Date.now() % 1_000_000,
    faults,
    jobs,
    logs: log ?? LOGS,
    kinds: chosen(FAULTS, kinds),
    subjects: chosen(SUBJECTS, only).map((subject) => ({ ...subject, program: program ?? subject.program })),
  };
}
