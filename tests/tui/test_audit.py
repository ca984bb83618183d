import sys

import tiny_project
from driving import workbench
from treegraft_grammar.model import RuleTest, Status


def ranks(user):
    return user.app.screen.ranks.tolist()[: user.app.screen.ledger.count]


async def test_filters_and_orders(project):
    async with workbench(project, keys="5 v v") as user:
        assert ranks(user) == [14, 17, 18]
        await user.press("v s s")
        by_gain = sorted(project.ledger(), key=lambda judgement: (-judgement.gain, judgement.rank))
        assert ranks(user)[:4] == [judgement.rank for judgement in by_gain[:4]]
        await user.press("S")
        assert ranks(user)[0] == 14
        await user.press("k")
        await user.type("governor")
        await user.press("enter")
        assert ranks(user) == [14, 9]
        await user.pilot.click("#ledger", offset=(5, 1))
        await user.settle()
        assert ranks(user) == [9, 14]
        await user.press("/")
        await user.type("lexeme:배 gain>=0")
        assert ranks(user) == [9]
        await user.type("reason:bad")
        assert "A reason is one of: gain, " in user.sees


async def test_rules_that_were_chopped_show_their_frequency_and_sort_by_it(project, tmp_path):
    async with workbench(project, keys="5") as user:
        assert "freq." not in user.sees
    chopped = tiny_project.write(tmp_path / "m", 'method = "meyers"')
    chopped.induce()
    async with workbench(chopped, keys="5" + " s" * 11) as user:
        assert "freq.↓" in user.sees
        frequencies = [each.frequency or 0 for each in chopped.ledger().rows(ranks(user))]
        assert frequencies == sorted(frequencies, reverse=True)
        assert frequencies[0] > frequencies[-1]


async def test_the_rules_stand_as_in_the_file_and_a_section_can_be_chosen(project):
    in_the_file = [project.ledger().find(filed.rule).rank for filed in project.rules()]
    async with workbench(project, keys="5") as user:
        assert ranks(user) == [*in_the_file, 14, 17, 18]
        await user.press("c")
        await user.type("word")
        await user.press("enter")
        assert ranks(user) == [9]
        assert (
            "Word choice › 배 2 of 2 matches, in 2 pairs: “배를 먹요” → “eat the pear”" in user.sees
        )
        assert "overrules 배 → boat" in user.sees


async def test_pin_ban_and_undo_keep_the_users_text(project):
    mine = "# Mine\r\n@KO:  책   # odd spacing\r\n@EN: tome\r\n".encode()
    project.rules_path.write_bytes(mine)
    async with workbench(project, keys="5 v v p") as user:
        assert "◆ pinned 배 → pear" in user.sees
        assert project.rules_path.read_bytes().startswith(mine)
        await user.press("b")
        assert [filed.rule.status for filed in project.user_rules()] == [None, Status.BANNED]
        await user.press("b")
        assert project.rules_path.read_bytes() == mine
        await user.press("u")
        assert "⊘ banned 배 → pear" in user.sees
        await user.press("u u u")
        assert project.rules_path.read_bytes() == mine
        assert user.told[-1] == "There is nothing to undo."


async def test_keys_pressed_faster_than_the_files_are_read_act_in_order(project):
    async with workbench(project, keys="5") as user:
        for key in "b", "b", "p", "down", "b", "u":
            user.hit(key)
        await user.settle()
        assert [(f.rule.source, f.rule.status) for f in project.user_rules()] == [
            (project.rules()[1].rule.source, Status.PINNED)
        ]


async def test_what_if_changes_no_file(project):
    async with workbench(project, keys="5 v v w") as user:
        assert "What if" in user.app.screen.changes.title
        assert "verdict 1 better, 3 worse test ▲1 ▼0 · training ▲0 ▼3" in user.sees
        assert "tree F of the test set 91.23 → 94.74" in user.sees
        await user.press("escape v s s w")
        assert user.app.screen.changes.title == "What if this rule is dropped?"
        assert "training ▲1 ▼9" in user.sees
    assert project.rules_path.read_text("utf-8") == "# My own notes.\n"


async def test_the_sentence_is_saved_as_a_test(project):
    async with workbench(project, keys="enter down down down t") as user:
        assert user.app.focused.value == "the book"
        await user.press("enter")
    (saved,) = project.user_rules()
    assert (saved.rule.source.head, saved.rule.status) == ("책", Status.PINNED)
    assert saved.rule.tests == (RuleTest("s1", "the book"),)


async def test_the_editor_opens_at_the_rules_line(project, tmp_path, monkeypatch):
    script = tmp_path / "my editor.py"
    script.write_text("import sys; open(sys.argv[0] + '.log', 'w').write('|'.join(sys.argv[1:]))")
    async with workbench(project, keys="5 down e") as user:
        assert user.app.focused.text.startswith("@KO:\n$X [lexeme=빵]\n@EN:")
        await user.press("escape")
        monkeypatch.setenv("EDITOR", f"'{sys.executable}' '{script}'")
        await user.press("e v v e")
        assert "in no file" in user.told[-1]
    line, path = (tmp_path / "my editor.py.log").read_text().split("|")
    assert path == str(project.induced_path)
    assert project.induced_path.read_text("utf-8").split("\n")[int(line)] == "$X [lexeme=빵]"


async def test_the_card_leads_to_the_filter_and_to_the_audit(project):
    async with workbench(project, keys="enter down down enter f") as user:
        assert "15 of 19" in user.sees
        await user.press("5 v v 3 x a")
        assert user.app.screen.subject().rank == 15
