import pytest

from treegraft.advice.mistakes import ErrorKind

FAULTS = {
    "@ES: celda\n@EN: box [class=NOUN]\n": ("wrong", "“box” should be “cell” (from “celda”)"),
    "@ES: $N ( amod vacío )\n@EN: $N\n": ("missing", "“empty” is missing"),
    "@ES: $N [lexeme=filtro]\n@EN: $N ( amod big [class=ADJ] )\n": ("extra", "“big” is extra"),
    "@ES: $N [lexeme=menú]\n@EN: $N [adp=at]\n": ("function-word", "“at” should be “in”"),
    "@ES: $N [lexeme=menú]\n@EN: $N [det=_]\n": ("function-word", "“the” is missing"),
    "@ES: $N [lexeme=filtro]\n@EN: $N [Number=Plur]\n": (
        "inflection",
        "NOUN with Number=Plur should have Number=Sing",
    ),
    "@ES: $V ( advmod $A obj $O [Number=Plur] )\n@EN: $V ( advmod $A obj $O )\n@ORDER: $O << $A": (
        "order",
        "PART as advmod should come earlier",
    ),
    "@ES: $V ( nsubj $S obj $O ( nummod $N ) )\n@EN: $V ( nsubj $S ( nummod $N ) obj $O )\n": (
        "attachment",
        "NUM as nummod of NOUN should be nummod of another NOUN",
    ),
}


def errors_under(project, rules):
    outputs = project.outputs(project.rules({project.rules_path: rules}))
    return project.work_list(adviser=project.adviser(outputs)).errors


@pytest.mark.parametrize(("rules", "expected"), FAULTS.items(), ids=[k for k, _ in FAULTS.values()])
def test_a_bad_rule_is_found_and_blamed(demos, rules, expected):
    blamed = [e for e in errors_under(demos(), rules) if e.blame == "rules.xfer:1"]
    assert expected in [(error.kind, error.summary) for error in blamed]


def test_a_function_word_is_named_as_it_is_written(demos):
    rules = "@ES: $X [cop=ser]\n@EN: $X [cop=_]\n\n@ES: $X [lexeme=menú]\n@EN: $X [cop=be]\n"
    summaries = {e.summary for e in errors_under(demos(), rules) if e.kind == "function-word"}
    assert {"“is” is missing", "“is” is extra"} <= summaries
    assert not any("“be”" in summary for summary in summaries)


def test_the_forms_of_one_function_word_are_one_error(demos):
    errors = errors_under(demos(), "@ES: $X [class=NOUN det=el]\n@EN: $X [det=a]\n")
    assert errors[0].summary == "“a/an” should be “the”"


def test_the_same_mistake_is_one_error_and_the_commonest_comes_first(demos):
    first = errors_under(demos(), "@ES: fórmula\n@EN: recipe [class=NOUN]\n")[0]
    assert (first.count, [each.id for each in first.sentences]) == (3, ["s126", "s131", "s136"])


@pytest.mark.parametrize("method", ["lavoie", "meyers"])
def test_the_rules_mend_their_errors(demos, method):
    project = demos(method)
    listed = project.errors()
    unknown = {e.summary: e.written for e in listed if e.kind is ErrorKind.UNKNOWN}
    assert "icon [class=NOUN]" in unknown["“icono” is not translated"]
    after = errors_under(project, "\n".join(error.written or "" for error in listed))
    assert not {e.summary for e in after} & unknown.keys()
    assert sum(e.count for e in after) < sum(e.count for e in listed)


def test_folds_blame_the_projects_own_rules(own_demo):
    own_demo.rules_path.write_text("@ES: hoja\n@EN: leaf [class=NOUN]\n", encoding="utf-8")
    work = own_demo.work_list(folds=2)
    assert work.caution is None and work.size == len(own_demo.pairs)
    assert {s.id for e in work.errors for s in e.sentences} <= {p.id for p in own_demo.pairs}
    assert "rules.xfer:1" in [error.blame for error in work.errors]
    assert any((error.blame or "").startswith("induced.xfer:") for error in work.errors)
    # Each fold lacks dozens of words that the project has.
    assert sum(error.kind is ErrorKind.UNKNOWN for error in work.errors) < 3
