import type { RefObject } from "preact";
import { useEffect, useLayoutEffect, useState } from "preact/hooks";
import type uPlot from "uplot";
import { causeOf } from "../../../src/core/errors.ts";

/** Renders again at a steady pace: slow enough for numbers to be read. */
export function useRefresh(milliseconds: number): void {
  const [, setCount] = useState(0);
  useEffect(() => {
    const timer = setInterval(() => setCount((count) => count + 1), milliseconds);
    return () => clearInterval(timer);
  }, [milliseconds]);
}

export type Theme = "light" | "dark";

/** The system's theme until the user chooses; the choice is remembered. */
export function useTheme(): [Theme, () => void] {
  const [theme, setTheme] = useState<Theme>(() => {
    const chosen = localStorage.getItem("theme");
    if (chosen === "light" || chosen === "dark") return chosen;
    return matchMedia("(prefers-color-scheme: light)").matches ? "light" : "dark";
  });
  useLayoutEffect(() => void (document.documentElement.dataset.theme = theme), [theme]);
  function toggle(): void {
    const other = theme === "dark" ? "light" : "dark";
    localStorage.setItem("theme", other);
    setTheme(other);
  }
  return [theme, toggle];
}

export interface Size {
  readonly width: number;
  readonly height: number;
}

export function useSize(element: RefObject<HTMLElement | null>): Size {
  const [size, setSize] = useState<Size>({ width: 0, height: 0 });
  useEffect(() => {
    const observer = new ResizeObserver(([{ contentRect }]) =>
      setSize({ width: Math.floor(contentRect.width), height: Math.floor(contentRect.height) }),
    );
    if (element.current) observer.observe(element.current);
    return () => observer.disconnect();
  }, [element]);
  return size;
}

export function useIsOnScreen(element: RefObject<HTMLElement | null>): boolean {
  const [isOnScreen, setIsOnScreen] = useState(false);
  useEffect(() => {
    const observer = new IntersectionObserver((entries) =>
      setIsOnScreen(entries[entries.length - 1].isIntersecting),
    );
    if (element.current) observer.observe(element.current);
    return () => observer.disconnect();
  }, [element]);
  return isOnScreen;
}

/** A colour of the present theme, for drawing on a canvas. */
export function themeColour(name: string): string {
  return getComputedStyle(document.documentElement).getPropertyValue(`--${name}`);
}

export function axisStyle(parent: HTMLElement): uPlot.Axis {
  return {
    stroke: themeColour("muted"),
    font: `13px ${getComputedStyle(parent).fontFamily}`,
    grid: { stroke: themeColour("grid"), width: 1 },
    ticks: { show: false },
    gap: 4,
  };
}

/** Runs requests to the server, and keeps the reason for which the last one failed. */
export function useRequest(): [
  failure: string | undefined,
  run: (request: () => Promise<void>) => void,
] {
  const [failure, setFailure] = useState<string>();
  const run = (request: () => Promise<void>): void =>
    void request().then(
      () => setFailure(undefined),
      (error: unknown) => setFailure(causeOf(error)),
    );
  return [failure, run];
}
