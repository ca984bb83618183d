"""Translation, step by step: the keys of the debugger."""

from collections.abc import Iterable
from dataclasses import replace
from typing import ClassVar

from textual import on
from textual.binding import BindingType
from textual.timer import Timer
from textual.widget import Widget

from treegraft import InputError
from treegraft.entry.stepping import Stage, breakpoint_on
from treegraft.entry.translation import FiledRule, Normalisation
from treegraft_tui.screens.base import Mode, key, rule_keys
from treegraft_tui.screens.dialogues import Finder, Options, Question
from treegraft_tui.screens.finders import NodeCard, rule_search
from treegraft_tui.screens.paradigm import Paradigm
from treegraft_tui.screens.stepper import Run, Stepper
from treegraft_tui.state import Item, Split, Subject, Word, position_of
from treegraft_tui.text import hint, line
from treegraft_tui.views.rules import rule_text
from treegraft_tui.widgets.pane import Pane

_PLAY_SECONDS = 0.35


class TranslationScreen(Mode):
    """Steps through the translation of one sentence."""

    MODE = "translation"
    AUTO_FOCUS = "#steps"
    HELP = (
        "A sentence opens at its output, on the first wrong word, with the rules that made it: "
        "`enter` explains the first of them, `tab` reaches the others, and `b` bans one. `m` lets "
        "you type the right output, and suggests rules for it.\n"
        "The search builds edges: translations of a word with some of its dependents. The best "
        "edge waiting on the agenda goes to the chart next. The scaled score lets edges of "
        "different sizes be compared; `z` changes how, and so how many edges are made.\n"
        "✗ is a word that the reference lacks; ≈ is the right word with a wrong feature. "
        "In the target, ? marks a word that is not translated. Scores are sums of log2 "
        "probabilities. `enter` on a source word shows it as the matcher sees it."
    )
    BINDINGS: ClassVar[list[BindingType]] = [
        key("m", "correct", "Retype", "Type the right output, and choose a rule for it", show=True),
        key("r", "start", "New rule", "Start a rule from the word under the cursor", show=True),
        key("f", "forms", "Forms", "Show the word's forms, and where each came from", show=True),
        key("left,h", "step(-1)", "Back", "Step back", show=True),
        key("right,l", "step(1)", "Step", "Step forward. From the output, start again", show=True),
        key("space", "play", "Play", "Play or pause. A breakpoint pauses too"),
        key("c", "run(False)", "Run", "Run to the next breakpoint, or to the end"),
        key("C", "run(True)", "Run back", "Run back to a breakpoint, or to the start"),
        key("home,g", "step(-1_000_000_000)", "Start", "Go to the first step", priority=True),
        key("end,G", "step(1_000_000_000)", "End", "Go to the output", priority=True),
        key("right_square_bracket", "stage(1)", "Stage", "Go to the next stage"),
        key("left_square_bracket", "stage(-1)", "Stage before", "Go to the stage before"),
        key(
            "k,f9",
            "breakpoint",
            "Break",
            "Set or clear a breakpoint on the word or the rule",
        ),
        key("K", "breakpoints", "Breakpoints", "List the breakpoints, to clear one"),
        key("slash", "find", "Rules", "Choose any rule, to learn why it did not apply"),
        key("z", "normalisation", "Normalisation", "Change the normalisation: word, node or off"),
        key("n", "sentence(1)", "Next", "Go to the next sentence of the corpus's list", show=True),
        key("N", "sentence(-1)", "Previous", "Go to the sentence before"),
        key("s", "type", "Type", "Type a sentence to translate"),
        *rule_keys("x", "b"),
    ]

    def __init__(self) -> None:
        super().__init__()
        self.stepper = Stepper(self.session.breakpoints)
        self._normalisation: Normalisation | None = None
        self._wanted: tuple[object, ...] = ()
        self._player: Timer | None = None

    def body(self) -> Iterable[Widget]:
        yield self.stepper

    def sync(self) -> None:
        session, stepper = self.session, self.stepper
        item, rules = session.item, session.rules
        if not item or not rules:
            self._wanted = ()
            stepper.wait("Reading the rules…" if item else session.no_corpus)
            return
        if self._wanted == (wanted := (item, rules, self._normalisation)):
            stepper.redraw()
            self._go_to_wanted_word()
            return
        self._wanted = wanted
        translator = rules.translator
        if self._normalisation:
            translator = replace(translator, normalisation=self._normalisation)

        def load(run: Run) -> None:
            if stepper.run and stepper.run.item is item:
                at_end = stepper.stage is Stage.OUTPUT
                stepper.load(run, run.recording.end if at_end else stepper.position, stepper.word)
            else:
                ranking = [(not word.strange, not word.is_wrong) for word in run.words]
                stepper.load(run, run.recording.end, ranking.index(min(ranking)) if ranking else 0)
            self._go_to_wanted_word()

        def failed(error: InputError) -> None:
            stepper.wait(str(error))

        self._pause()
        session.jobs.start(
            "translation",
            lambda: Run.of(item, translator),
            load,
            failed=failed,
            status="translating…",
        )

    def _go_to_wanted_word(self) -> None:
        stepper, word = self.stepper, self.workbench.wanted_word
        if word and (run := stepper.run) and run.item is self.session.item:
            self.workbench.wanted_word = None
            at = position_of(word, [each.form for each in run.words])
            stepper.word = stepper.word if at is None else at
            stepper.go(run.recording.end)
            stepper.steps.focus()

    def _run(self) -> Run | None:
        """If there is none, the user is told."""
        if not self.stepper.run:
            self.workbench.tell("There is no translation to work on yet.")
        return self.stepper.run

    def _word(self, run: Run) -> Word | None:
        """The word of the output that the cursor is on, in the list or in the target tree."""
        stepper, at = self.stepper, self.stepper.word
        sources = [tuple(source) for source in run.recording.translation.realisation.sources]
        if stepper.stage in (Stage.SEARCH, Stage.DECISIONS):
            return None
        if stepper.target.has_focus and (node := stepper.node_in(stepper.target)):
            at = sources.index((node.index, None)) if (node.index, None) in sources else at
        elif stepper.stage is not Stage.OUTPUT:
            return None
        return (at, run.words[at].form) if at < len(sources) else None

    def action_correct(self) -> None:
        if run := self._run():
            self.workbench.mending.correct(run.item, self._word(run))

    def action_start(self) -> None:
        stepper, start = self.stepper, self.workbench.mending.start
        if not (run := self._run()):
            return
        if not stepper.source.has_focus and (word := self._word(run)):
            start(run.item, word)
        elif not stepper.source.has_focus and stepper.stage is Stage.OUTPUT:
            self.workbench.tell(hint("The output lacks this word. `m` lets you type it in.", ""))
        elif node := stepper.node_in(stepper.source):
            start(run.item, node.index)

    def action_forms(self) -> None:
        if not (run := self._run()):
            return
        word = self._word(run)
        chosen = run.words[word[0]].inflection if word else None
        if not word or not chosen:
            self.workbench.tell(
                hint("Put the cursor on a word of the output. `end` goes there.", "")
            )
        elif run.is_untranslated(word[0]):
            self.workbench.tell(hint("This word is not translated. `r` starts a rule for it.", ""))
        else:
            word_class = run.recording.translation.realisation.sentence.words[word[0]].word_class
            self.app.push_screen(Paradigm(chosen.lexeme, word_class, chosen.features))

    def _is_on_untranslated_word(self) -> bool:
        """Other rules may have given it features, but they are not what is wrong with it."""
        stepper = self.stepper
        word = self._word(stepper.run) if stepper.run and stepper.steps.has_focus else None
        return bool(word and stepper.run and stepper.run.is_untranslated(word[0]))

    def action_rule(self, action: str) -> None:
        if not self._is_on_untranslated_word():
            super().action_rule(action)
        elif action == "edit":
            self.action_start()
        else:
            self.workbench.tell(hint("No rule translates this word. `r` starts one.", ""))

    def subject(self) -> Subject | None:
        stepper, focused = self.stepper, self.focused
        if not stepper.run:
            return None
        if focused is stepper.matched and stepper.run.matched:
            return stepper.run.matched[stepper.matched.cursor][0]
        if focused is stepper.chart and (edge := stepper.edge_in(stepper.chart)):
            return edge.application.rule
        if focused is stepper.node or stepper.detail.display:
            found = (stepper.node if focused is stepper.node else stepper.detail).subject
            return found if isinstance(found, FiledRule) else None
        if stepper.is_browsing and (edge := stepper.edge_in(stepper.steps)):
            return edge.application.rule
        applications = stepper.run.recording.focus(stepper.position).applications
        return applications[0].rule if applications else None

    @on(Pane.Moved, "#steps")
    def _moved(self) -> None:
        stepper = self.stepper
        if stepper.stage is Stage.OUTPUT:
            stepper.word = stepper.steps.cursor
            stepper.go(stepper.position)
        elif stepper.chart.display:
            stepper.is_browsing = True
        elif stepper.run and stepper.stage:
            stepper.go(stepper.run.recording.positions(stepper.stage)[stepper.steps.cursor])

    @on(Pane.Moved, "#source")
    def _moved_in_source(self) -> None:
        self.stepper.show_node()

    @on(Pane.Chosen)
    def _chosen(self, event: Pane.Chosen) -> None:
        stepper = self.stepper
        if event.pane is stepper.source and (node := stepper.node_in(stepper.source)):
            self.app.push_screen(NodeCard(stepper.node_page(node)))
        elif event.pane is stepper.target and stepper.run:
            self._go_to_word(stepper.run)
        else:
            self.action_rule("explain")

    def _go_to_word(self, run: Run) -> None:
        stepper = self.stepper
        node = stepper.node_in(stepper.target)
        finished = stepper.stage not in (Stage.SEARCH, Stage.DECISIONS)
        sources = run.recording.translation.realisation.sources
        if node and finished and (node.index, None) in sources:
            stepper.word = [tuple(source) for source in sources].index((node.index, None))
            stepper.go(run.recording.end)
            stepper.steps.focus()
        else:
            self.workbench.tell(hint("This word is not written yet. `end` goes to the output.", ""))

    def action_step(self, steps: int) -> None:
        self._pause()
        if not (run := self._run()):
            return
        if self.stepper.position == (0 if steps < 0 else run.recording.end) and steps != 1:
            self.workbench.tell(f"This is the {'first' if steps < 0 else 'last'} step.")
        again = steps == 1 and self.stepper.stage is Stage.OUTPUT
        self.stepper.go(0 if again else self.stepper.position + steps)

    def action_run(self, back: bool) -> None:
        self._pause()
        if not (run := self._run()):
            return
        recording, breakpoints = run.recording, self.session.breakpoints
        again = not back and self.stepper.stage is Stage.OUTPUT
        self.stepper.go(recording.run(-1 if again else self.stepper.position, breakpoints, back))

    def action_stage(self, direction: int) -> None:
        self._pause()
        if run := self._run():
            stages, here = run.recording.stages, self.stepper.position
            starts = [stages.index(stage) for stage in dict.fromkeys(stages)][::direction]
            self.stepper.go(next((s for s in starts if (s - here) * direction > 0), starts[0]))

    def action_play(self) -> None:
        if self._player:
            self._pause()
        elif self._run():
            self.action_step(1)
            self._player = self.set_interval(_PLAY_SECONDS, self._advance)

    def _advance(self) -> None:
        stepper = self.stepper
        stepper.go(stepper.position + 1)
        stopped = not stepper.run or stepper.run.recording.stops(
            stepper.position, self.session.breakpoints
        )
        if stopped or stepper.stage is Stage.OUTPUT:
            self._pause()

    def _pause(self) -> None:
        if self._player:
            self._player.stop()
            self._player = None

    def on_screen_suspend(self) -> None:
        self._pause()

    def action_breakpoint(self) -> None:
        stepper, lexeme = self.stepper, None
        for table in stepper.source, stepper.target:
            if table.has_focus and (node := stepper.node_in(table)):
                lexeme = node.lexeme
        if stepper.steps.has_focus and stepper.stage is Stage.OUTPUT and stepper.run:
            lexeme = stepper.run.words[stepper.word].lexeme
        if lexeme is not None:
            self.workbench.toggle_breakpoint(lexeme, f"the word {lexeme}")
        elif isinstance(filed := self.subject(), FiledRule):
            self.workbench.toggle_breakpoint(breakpoint_on(filed.rule), rule_text(filed.rule).plain)
        else:
            self.workbench.tell("Put the cursor on a word or a rule first.")

    def action_breakpoints(self) -> None:
        points = list(self.session.breakpoints.items())

        def search(text: str) -> Options:
            found = [point for point in points if text.casefold() in point[1].casefold()]
            toggle = self.workbench.toggle_breakpoint
            return Options(len(found), lambda at: line(found[at][1]), lambda at: toggle(*found[at]))

        if points:
            self.app.push_screen(Finder("Clear a breakpoint", "Type to narrow the list", search))
        else:
            self.workbench.tell("There is no breakpoint. k sets one on a word or a rule.")

    def action_find(self) -> None:
        if (run := self._run()) and (rules := self.session.rules):
            search = rule_search(run, rules, self.workbench.rule_actions.explain)
            title = "The rules that match here, and then all the others"
            self.app.push_screen(Finder(title, "Any words of the rule, or FILE:LINE", search))

    def action_normalisation(self) -> None:
        if (run := self._run()) and not run.recording.has_chart:
            self.workbench.tell("This method does not search with a chart, so it has none.")
        elif run:
            settings = list(Normalisation)
            at = settings.index(self._normalisation or run.recording.translator.normalisation)
            self._normalisation = settings[(at + 1) % len(settings)]
            self.workbench.tell(self._normalisation, "Normalisation:")
            self.sync()

    def action_sentence(self, step: int) -> None:
        if not self.session.step_item(step):
            self.workbench.tell("There is no other sentence in the corpus's list.")
        self.sync()

    def action_type(self) -> None:
        project = self.session.project

        def parse(text: str) -> None:
            def work() -> Item:
                return Item("sentence", Split.TYPED, project.parse([text])[0])

            def show(item: Item) -> None:
                self.workbench.open_item(item, self.MODE)

            self.session.jobs.start("parse", work, show, status="parsing…")

        advice = "In the source language. `enter` parses and translates it."
        self.app.push_screen(Question("Translate a sentence", advice, parse))
