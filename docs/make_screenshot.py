"""Plays two rounds of dairy, and saves the screen as docs/screen.svg."""

import asyncio
import re
import tempfile
from pathlib import Path

from mode_tui.app import ModeApp
from mode_tui.commands.options import Common
from mode_tui.session.opening import Opening


async def screenshot(app: ModeApp) -> str:
    async with app.run_test(size=(132, 36)) as pilot:
        for keys in (["2", "3", "n"], ["2", "3", "down"]):
            while not (app.workspace and app.workspace.session.now) or app.workspace.session.tasks.running:
                await pilot.pause(0.2)
            await pilot.press(*keys)
        await pilot.pause()
        return app.export_screenshot()


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        app = ModeApp(Opening("dairy", Common(study=Path(folder) / "dairy.mode")))
        picture = asyncio.run(screenshot(app))
        app.close_case()
    # The reader's own monospace font stands in for one that would be fetched.
    picture = re.sub(r"@font-face \{.*?\}", "", picture, flags=re.DOTALL)
    Path(__file__).with_name("screen.svg").write_text(picture, "utf-8")
