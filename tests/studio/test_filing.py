from counterpoise.files.project import load
from support import case


def test_save_as_writes_the_open_design(studio, answers, tmp_path):
    studio.document.edit(case("standing_wheelchair"), "Draw")
    answers.give(tmp_path / "chair")
    studio.run("Save")
    studio.window.grab()
    assert load(tmp_path / "chair.h5") == studio.document.design
    assert not studio.document.modified
