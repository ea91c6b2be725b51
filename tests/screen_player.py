"""Plays the screen through Textual's Pilot, on real workers."""

import asyncio
import os

from helpers import workers_of

from mode_tui.app import ModeApp
from mode_tui.commands.options import Common
from mode_tui.session.opening import Opening


class Player:
    def __init__(self, pilot):
        self.pilot, self.app, self.press = pilot, pilot.app, pilot.press

    @property
    def session(self):
        return self.app.workspace.session

    @property
    def shown(self):
        return self.session.now.shown

    def values(self, name, plans=None):
        return [self.session.problem.values(plan.point)[name] for plan in plans or self.shown]

    async def until(self, holds):
        async with asyncio.timeout(200):
            while not holds():
                await asyncio.sleep(0.02)
        await self.pilot.pause()

    async def idle(self):
        """The idle workers may still be filling in the front."""
        await self.until(
            lambda: (
                self.app.workspace
                and self.app.workspace.is_mounted
                and not self.session.tasks.running.keys() - {"filling"}
            )
        )

    async def sees(self, words):
        await self.until(lambda: words in self.text())

    async def type(self, *texts):
        """Into the fields of a dialog, in their order; None leaves one as it is."""
        for field, text in zip(self.app.screen.query("Input, Select"), texts, strict=False):
            if text is not None:
                field.value = text
                await self.pilot.pause()
        # A button ignores clicks for a moment after the last one.
        await self.until(lambda: not self.app.screen.query("#submit.-active"))
        await self.pilot.click("#submit")
        await self.pilot.pause()

    def text(self):
        """All that is on the terminal."""
        return "\n".join(strip.text for strip in self.app.screen._compositor.render_strips())

    def lines(self, table="#candidates"):
        rows = self.app.workspace.query_one(table)
        return [rows.line_at(row).plain for row in range(rows.count)]


def play(case, moves, size=(120, 36), method="exact", **options):
    """Gives the app, and the decision as the command prints it."""

    async def run():
        async with app.run_test(size=size) as pilot:
            await moves(Player(pilot))

    app = ModeApp(Opening(str(case), Common(**{"workers": 2} | options), method))
    try:
        asyncio.run(run())
    finally:
        _, findings = app.close_case()
    assert workers_of(os.getpid()) == []
    return app, findings
