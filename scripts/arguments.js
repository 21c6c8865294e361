// Readers of option values, for the commands that developers run.
import { InvalidArgumentError } from 'commander';

export const listOf = (choices) => (text) => {
  if (text.split(',').every((each) => choices.includes(each))) return text.split(',');
  throw new InvalidArgumentError(`Choose from ${choices.join(', ')}.`);
};

export const wholeNumberFrom = (least) => (text) => {
  if (/^\d+$/.test(text) && Number(text) >= least) return Number(text);
  throw new InvalidArgumentError(`Give a whole number from ${least}.`);
};
