"""The variant and the settings of a case, before it is opened."""

from collections.abc import Iterator

from rich.text import Text
from textual.widget import Widget
from textual.widgets import Input, Label, Select

from mode_engine.analysis.wording import spelt_setting
from mode_engine.core.errors import located
from mode_engine.modeling.case import Case
from mode_engine.modeling.schema import Number, Switch
from mode_engine.modeling.schema import Text as Words

from .base import Form, entry, field


class SettingsDialog(Form[list[str]]):
    """Answers with the changes, as for --set."""

    AUTO_FOCUS = "#submit"

    def __init__(self, case: Case) -> None:
        super().__init__(
            f"{case.name}: its settings", "Press enter to start with these, or change them first.", "Start"
        )
        self._case, self._inputs = case, dict[str, Input | Select[str]]()
        self._offered = {name: "" if value is None else spelt_setting(value) for name, value in case.settings.items()}

    def fields(self) -> Iterator[Widget]:
        for setting in self._case.model.settings:
            choices = (
                ("false", "true")
                if isinstance(setting, Switch)
                else setting.choices
                if isinstance(setting, Words)
                else ()
            )
            text = self._offered[setting.name]
            options = [(Text(each or "default"), each) for each in dict.fromkeys([*[""] * (not text), *choices])]
            self._inputs[setting.name] = widget = (
                Select(options, value=text, allow_blank=False, compact=True) if choices else entry(text, "default")
            )
            unit = f" ({setting.unit})" if isinstance(setting, Number) and setting.unit not in ("", "1") else ""
            yield field(setting.name + unit, widget)
            yield Label(Text(setting.meaning), classes="meaning")

    def answer(self) -> list[str]:
        changes = []
        for setting in self._case.model.settings:
            if (text := str(self._inputs[setting.name].value).strip()) != self._offered[setting.name]:
                with located(setting.name):
                    setting.parse(text)
                changes.append(f"settings.{setting.name}={text}")
        return changes
