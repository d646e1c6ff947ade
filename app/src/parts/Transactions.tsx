import { createContext, type ReactNode, useContext, useRef, useState } from "react";
import type { Progress } from "../../../src/sdk/actions/run";
import { DeclinedError } from "../../../src/sdk/errors/errors";
import { shortAddress } from "../../../src/sdk/units";
import { messageOf, useRefresh } from "../deployment";

interface Notice {
  id: number;
  title: string;
  state: "waiting" | "confirmed" | "failed" | "cancelled";
  detail: string;
}

/** Shows work from its start to its end. `work` returns a line on how it went. The result is whether it succeeded. */
type Track = (title: string, work: (onProgress: (progress: Progress) => void) => Promise<string>) => Promise<boolean>;

const TrackContext = createContext<Track>(() => Promise.resolve(false));
export const useTrack = (): Track => useContext(TrackContext);

const SHOWN_FOR = 8_000;

export function Transactions({ children }: { children: ReactNode }): ReactNode {
  const [notices, setNotices] = useState<Notice[]>([]);
  const count = useRef(0);
  const refresh = useRefresh();
  const dismiss = (id: number): void => setNotices((all) => all.filter((notice) => notice.id !== id));

  const track: Track = async (title, work) => {
    const id = ++count.current;
    // What has ended makes room for what begins.
    setNotices((all) => all.filter(({ state }) => state === "waiting"));
    function show(state: Notice["state"], detail: string): void {
      setNotices((all) => [...all.filter((notice) => notice.id !== id), { id, title, state, detail }]);
      if (state === "confirmed" || state === "cancelled") setTimeout(() => dismiss(id), SHOWN_FOR);
    }
    show("waiting", "Sign it if your wallet asks.");
    try {
      const detail = await work(({ step, hash }) =>
        show("waiting", `The ${step} ${shortAddress(hash)} is on its way.`),
      );
      show("confirmed", detail);
      return true;
    } catch (error) {
      if (error instanceof DeclinedError) show("cancelled", "You declined it in your wallet.");
      else show("failed", messageOf(error));
      return false;
    } finally {
      void refresh();
    }
  };

  return (
    <TrackContext value={track}>
      {children}
      <section className="notices" aria-label="Transactions" aria-live="polite">
        {notices.map(({ id, title, state, detail }) => (
          <div key={id} className={`notice ${state}`}>
            <div>
              <strong>
                {title}: {state}
              </strong>
              <p>{detail}</p>
            </div>
            <button type="button" className="icon" aria-label="Dismiss" onClick={() => dismiss(id)}>
              ×
            </button>
          </div>
        ))}
      </section>
    </TrackContext>
  );
}
