import { expect, test } from "vitest";
import { eachInFile, InputError } from "../../src/core/errors.ts";

test("a parser that is left early is closed", () => {
  let isClosed = false;
  function* parse() {
    try {
      yield* [1, 2];
    } finally {
      isClosed = true;
    }
  }
  const [first] = eachInFile("a.csv", parse());
  expect({ first, isClosed }).toEqual({ first: 1, isClosed: true });
});

test("a parser's complaint names its file", () => {
  function* parse() {
    yield 1;
    throw new InputError("row 2 is cut short.");
  }
  expect(() => [...eachInFile("a.csv", parse())]).toThrow("a.csv: row 2 is cut short.");
});
