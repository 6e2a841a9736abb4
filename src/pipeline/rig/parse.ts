import { dirname, parse, resolve } from "node:path";
import { type Document, LineCounter, parseDocument, type YAMLError } from "yaml";
import { causeOf, InputError } from "../../core/errors.ts";
import { OptionError } from "../../core/options.ts";
import { secretsIn } from "../../core/secrets.ts";
import type { SinkAdapter } from "../../core/sink.ts";
import type { SourceAdapter } from "../../core/source.ts";
import { CONTROL } from "../../core/stream.ts";
import type { WorkerAdapter } from "../../core/task.ts";
import type { OperatorDefinition, RigFacts } from "../../operators/definition.ts";
import { type ControlSettings, controlSettings } from "../control/settings.ts";
import { canExpand, type Environment, expand } from "./expand.ts";
import {
  explainIssue,
  type KeyPath,
  type Mistake,
  MistakeLocator,
  mistakesIn,
} from "./mistakes.ts";
import { type Registry, rigSchema } from "./schema.ts";

/** A source, operator or output of a rig. */
export interface RigPart<Definition> {
  readonly name: string;
  /** The adapter or operator, by its name in the registry. */
  readonly type: string;
  readonly definition: Definition;
  readonly options: unknown;
}

export interface Rig extends RigFacts {
  readonly name: string;
  readonly text: string;
  /** Where its relative paths start. */
  readonly folder: string;
  readonly sources: readonly RigPart<SourceAdapter>[];
  readonly operators: readonly RigPart<OperatorDefinition>[];
  /** What `readFile` has read so far. */
  readonly files: ReadonlyMap<string, string>;
  /** Its tokens and passwords. */
  readonly secrets: readonly string[];
  readonly control?: ControlSettings;
  readonly workers?: RigPart<WorkerAdapter>;
  readonly outputs: readonly RigPart<SinkAdapter>[];
  /** Puts an error that the part at `path` has thrown at its place in the file. */
  locate(path: KeyPath, error: unknown): unknown;
}

export interface RigSettings {
  readonly registry: Registry;
  readonly environment?: Environment;
  /** Reads a file that the rig names, by its path as written there. */
  readonly readFile?: (path: string) => string;
  /** Absent for a rig that nobody has named, such as the one in a recording: that may not run code. */
  readonly loadModule?: (path: string) => unknown;
  /** Laid over the rig's own outputs: `false` turns one off, and options are merged. */
  readonly outputs?: Readonly<Record<string, false | object | undefined>>;
  /** For a command that only reads the rig, and so should not ask for its tokens and passwords. */
  readonly withoutSecrets?: boolean;
  /** For a run's own rig on another computer: an output whose variables are not set gets its default. */
  readonly dropsUnsetOutputs?: boolean;
  /** A replay takes its sources and set-points from the recording, and analyses on its own computer. */
  readonly isForReplay?: boolean;
}

/** Checks a rig's text. Throws an InputError with the file, line, key and mend of every mistake. */
export function parseRig(text: string, file: string, settings: RigSettings): Rig {
  const { registry, environment = process.env, isForReplay } = settings;
  const lines = new LineCounter();
  // Text copied from a web page or a manual brings no-break spaces.
  const document = parseDocument(text.replaceAll("\u00a0", " "), {
    lineCounter: lines,
    merge: true,
    prettyErrors: false,
    logLevel: "error",
  });
  const locator = new MistakeLocator(file, document, lines);
  const written = contentOf(document, file, lines);
  const isDropped = (options: unknown): boolean =>
    settings.dropsUnsetOutputs === true && !canExpand(options, environment);
  const content = {
    ...written,
    ...(isForReplay && { sources: {}, workers: null, control: null }),
    outputs: overlay(written.outputs, settings.outputs, isDropped),
  };

  const mistakes: Mistake[] = [];
  const expanded = expand(
    content,
    { environment, withoutSecrets: settings.withoutSecrets },
    mistakes,
  );
  if (mistakes.length > 0) throw locator.toError(mistakes);
  const { data, error } = rigSchema(registry).safeParse(expanded, { error: explainIssue });
  if (error) throw locator.toError(mistakesIn(error.issues));
  if (!isForReplay && Object.keys(data.sources).length === 0)
    throw locator.toError([{ path: ["sources"], message: "A rig needs at least one source." }]);

  if (data.control && CONTROL in data.sources) {
    const message = "In a rig with control, that name is the set-points'. Choose another.";
    throw locator.toError([{ path: ["sources", CONTROL], message }]);
  }

  function locate(path: KeyPath, thrown: unknown): unknown {
    if (thrown instanceof OptionError)
      return locator.toError([{ path: [...path, ...thrown.path], message: thrown.message }]);
    return thrown instanceof InputError
      ? locator.toError([{ path, message: thrown.message }])
      : thrown;
  }
  const files = new Map<string, string>();
  const facts: RigFacts = {
    rotor: data.rotor ?? {},
    inflow: data.inflow ?? {},
    readFile(path) {
      const content = files.get(path) ?? settings.readFile?.(path);
      if (content === undefined) throw new InputError(`${path} cannot be read here.`);
      files.set(path, content);
      return content;
    },
    loadModule(path) {
      if (!settings.loadModule)
        throw new InputError("code is run only from a rig that you name, so give that with --rig");
      const loaded = settings.loadModule(path);
      facts.readFile(path);
      return loaded;
    },
  };
  let control: ControlSettings | undefined;
  try {
    control =
      data.control &&
      controlSettings(data.control, registry.links[data.control.send.adapter], facts);
  } catch (thrown) {
    throw locate([CONTROL], thrown);
  }

  return {
    ...facts,
    name: data.name ?? parse(file).name,
    text,
    folder: resolve(dirname(file)),
    files,
    secrets: secretsIn(expanded),
    control,
    sources: Object.entries(data.sources).map(([name, options]) =>
      part(name, options.adapter, registry.sources, options),
    ),
    operators: Object.entries(data.operators).map(([name, options]) =>
      part(name, options.use, registry.operators, options),
    ),
    workers:
      data.workers === undefined
        ? undefined
        : { name: "workers", type: "workers", definition: registry.workers, options: data.workers },
    outputs: Object.entries(data.outputs).flatMap(([name, options]) =>
      options ? part(name, name, registry.sinks, options) : [],
    ),
    locate,
  };
}

function part<Definition>(
  name: string,
  type: string,
  kinds: Readonly<Record<string, Definition>>,
  options: unknown,
): RigPart<Definition> {
  return { name, type, definition: kinds[type], options };
}

function isMapping(value: unknown): value is Record<string, unknown> {
  return typeof value === "object" && value !== null && !Array.isArray(value);
}

function contentOf(document: Document, file: string, lines: LineCounter): Record<string, unknown> {
  const syntax = document.errors.at(0);
  if (syntax)
    throw new InputError(`${file}:${lines.linePos(syntax.pos[0]).line}: ${explainSyntax(syntax)}`);
  let content: unknown;
  try {
    content = document.toJS();
  } catch (error) {
    throw new InputError(`${file}: ${causeOf(error)}.`);
  }
  if (isMapping(content)) return content;
  throw new InputError(
    `${file}:1: It is not a rig: a rig begins with keys such as "sources:". "wakescope init" writes one.`,
  );
}

function explainSyntax({ code, message }: YAMLError): string {
  if (code === "DUPLICATE_KEY") return "This key is given twice. Rename or remove one.";
  if (code === "TAB_AS_INDENT") return "YAML is indented with spaces. Replace the tabs.";
  if (code === "BAD_DQ_ESCAPE")
    return "In double quotes a backslash is an escape. Write paths in single quotes, or with /.";
  return `This is not valid YAML: ${message}. Check the indentation, brackets and quotes.`;
}

function overlay(
  outputs: unknown,
  changes: RigSettings["outputs"],
  isDropped: (options: unknown) => boolean,
): unknown {
  const written = outputs ?? {};
  if (!isMapping(written)) return written;
  const merged = Object.fromEntries(
    Object.entries(written)
      .filter(([, options]) => !isDropped(options))
      .map(([name, options]) => [name, options === true ? {} : options]),
  );
  for (const [name, change] of Object.entries(changes ?? {})) {
    if (change !== undefined)
      merged[name] = change && { ...(isMapping(merged[name]) && merged[name]), ...change };
  }
  return merged;
}
