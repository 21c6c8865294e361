// Reads the built types as a user's compiler does.
import { join, resolve } from 'node:path';
import ts from 'typescript';
import { publicEntries } from './public-entries.js';
import { root } from './workspace.js';

/** Every export's declaration, then those that exports refer to. `faults` names what is undocumented or `any`. */
export function reportTypes() {
  const fileOf = ({ out }) => join(root, `dist/${out}.d.cts`);
  const options = { module: ts.ModuleKind.NodeNext, strict: true, types: ['node'], lib: ['lib.es2023.d.ts'] };
  const program = ts.createProgram(publicEntries.map(fileOf), options);
  const checker = program.getTypeChecker();
  const printer = ts.createPrinter({ removeComments: true, newLine: ts.NewLineKind.LineFeed });
  const lines = [];
  const faults = [];
  const reported = new Set();

  const report = (name, statement) => {
    reported.add(statement);
    if (hasAny(statement)) faults.push(`${name} has an "any".`);
    const text = printer.printNode(ts.EmitHint.Unspecified, statement, statement.getSourceFile());
    return text.replace(/^declare /, '').replace(/^ *private .*\n/gm, '');
  };

  for (const entry of publicEntries) {
    lines.push(`==== ${entry.name}`);
    const exports = checker.getExportsOfModule(checker.getSymbolAtLocation(program.getSourceFile(fileOf(entry))));
    for (const exported of exports.sort((a, b) => (a.name < b.name ? -1 : 1))) {
      const symbol = exported.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(exported) : exported;
      const name = `${exported.name} of ${entry.name}`;
      if (symbol.getDocumentationComment(checker).length === 0) faults.push(`${name} has no doc comment.`);
      for (const each of symbol.declarations) lines.push(report(name, ts.findAncestor(each, isTopLevel)));
    }
    lines.push('');
  }

  const ours = program.getSourceFiles().filter(({ fileName }) => resolve(fileName).startsWith(join(root, 'dist')));
  const others = ours.flatMap(({ statements }) =>
    statements.filter((each) => isDeclaration(each) && !reported.has(each)),
  );
  lines.push('==== Used above, but not exported', ...others.map((each) => report(nameOf(each), each)).sort(), '');

  for (const { messageText } of ours.flatMap((file) => program.getSemanticDiagnostics(file))) {
    faults.push(ts.flattenDiagnosticMessageText(messageText, '\n'));
  }
  return { lines, faults };
}

const isTopLevel = (node) => ts.isSourceFile(node.parent);
const isDeclaration = (node) => !ts.isImportDeclaration(node) && !ts.isExportDeclaration(node);
const nameOf = (node) => (node.name ?? node.declarationList.declarations[0].name).text;
const hasAny = (node) => node.kind === ts.SyntaxKind.AnyKeyword || ts.forEachChild(node, hasAny);
