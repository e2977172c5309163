import { useLayoutEffect, useRef } from 'react';
import { NavigationType, useLocation, useNavigationType } from 'react-router';

const OWN_MOVES = ['wheel', 'touchstart', 'keydown', 'pointerdown'];

/**
 * A new page starts at its top, and Back, Forward or a reload returns to where the reader was. The browser gives up on
 * that when the page has yet to be fetched.
 */
export function useScrollPlace(): void {
  const [{ key, pathname }, way] = [useLocation(), useNavigationType()];
  const lastPath = useRef(pathname);
  useLayoutEffect(() => {
    history.scrollRestoration = 'manual';
    const name = `scroll ${key} ${pathname}`;
    let goal = way === NavigationType.Pop ? Number(sessionStorage.getItem(name)) : 0;
    if (way === NavigationType.Pop || lastPath.current !== pathname) scrollTo(0, goal);
    lastPath.current = pathname;

    const growth = new ResizeObserver(() => goal > 0 && scrollTo(0, goal));
    growth.observe(document.body);
    const stop = new AbortController();
    const listening = { signal: stop.signal, passive: true };
    for (const move of OWN_MOVES) addEventListener(move, () => (goal = 0), listening);
    const note = (): void => {
      if (scrollY >= goal - 1) goal = 0;
      if (goal === 0) sessionStorage.setItem(name, String(Math.round(scrollY)));
    };
    note();
    addEventListener('scroll', note, listening);
    return (): void => {
      growth.disconnect();
      stop.abort();
    };
  }, [key, pathname, way]);
}
