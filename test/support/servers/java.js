import { readFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { cached, fetchTool, run } from './tools.js';

/** For programs that live seconds: the quick compiler only, and no collector threads. */
export const QUICK_JVM = ['-XX:TieredStopAtLevel=1', '-XX:+UseSerialGC', '-XX:-UsePerfData'];

/** The class path of Kafka: broker, tools, Java client, Streams with its test driver, and Jackson. */
export async function kafkaClassPath() {
  return join(await fetchTool('kafka'), 'libs/*');
}

/** Compiles source files against Kafka, once for each content, and returns the class path to run them with. */
export async function compileJava(...sources) {
  const libs = await kafkaClassPath();
  const recipe = libs + sources.map((file) => readFileSync(file, 'utf8')).join();
  const classes = await cached(`java-${basename(sources[0], '.java')}`, recipe, (folder) =>
    run('javac', [...QUICK_JVM.map((flag) => `-J${flag}`), '-proc:none', '-cp', libs, '-d', folder, ...sources]),
  );
  return `${classes}:${libs}`;
}

/** The arguments of `java` that run a main class quickly and quietly. */
export function javaArguments(classPath, mainClass, args = []) {
  return [...QUICK_JVM, '-Dorg.slf4j.simpleLogger.defaultLogLevel=error', '-cp', classPath, mainClass, ...args];
}

/** Runs a main class to its end and returns what it printed. */
export async function runJava(classPath, mainClass, args, input = '') {
  const running = run('java', javaArguments(classPath, mainClass, args));
  running.child.stdin.end(input);
  return (await running).stdout;
}
