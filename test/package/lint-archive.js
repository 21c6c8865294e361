// Prints, as a JSON list, what publint and are-the-types-wrong find in a packed archive.
import { readFileSync } from 'node:fs';
import { checkPackage, createPackageFromTarballData } from '@arethetypeswrong/core';
import { publint } from 'publint';

const bytes = new Uint8Array(readFileSync(process.argv[2]));
const { messages } = await publint({ pack: { tarball: bytes.buffer }, level: 'suggestion' });
const { problems = ['The package has no types.'] } = await checkPackage(createPackageFromTarballData(bytes));
console.log(JSON.stringify([...messages, ...problems]));
