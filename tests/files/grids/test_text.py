import numpy as np
import pytest

from tests.files.grids.samples import CELLS, LETTERS, model_of, read, text
from tolgui.base.errors import InputError, InputWarning


def table(line="{x} {y} {code}", first=0):
    return "".join(
        line.format(x=x + first, y=y + first, code=code, name="CDLM"[code]) + "\n"
        for (y, x), code in np.ndenumerate(CELLS)
    )


SAVED = {
    "bom": text().encode("utf-8-sig"),
    "utf-16": text(separator="\t", end="\r\n").encode("utf-16"),
    "utf-16 without a mark": text().encode("utf-16-be"),
    "code page": ("Zustand für r=2,7\n" + text(separator=";")).encode("cp1252"),
    "old mac": text(end="\r"),
    "lower case": text(separator="").lower(),
    "spaces": text(separator="  ", end=" \n"),
    "blank lines": "\n\n" + text(end="\n\n") + ",,,,,,,,,,\n",
    "title": "My lattice,,,,,,,,,,\n" + text(),
    "excel": "sep=;\nA;B;C;D;E;F;G;H;I;J;K\n" + text(separator=";", end=";\n"),
    "comment": "# C,D,L,M,C,D,L,M,C,D,L\n" + text(),
    "quoted": text(cell='"{}"'),
    "codes": text(CELLS, ", "),
    "savetxt": text(CELLS, " ", cell="{:.18e}"),
    "decimal commas": text(CELLS, ";", cell="{},0"),
    "names": text(np.array(["Cooperator", "defector", "LONER", "tolerant"])[CELLS]),
    "pandas": text([["", *range(11)], *([i, *row] for i, row in enumerate(CELLS))]),
    "numbered columns": text([range(1, 12), *CELLS]),
    "margin": text([["", *row] for row in LETTERS]),
    "size first": "11 9\n" + text(CELLS, " "),
    "python lists": str(CELLS.tolist()).replace("], ", "],\n"),
    "x y strategy": table(),
    "table from 1": "# x y s\n" + table(first=1),
    "table for gnuplot": table().replace("\n0 ", "\n\n0 "),
    "table in another order": "strategy,y,x\n" + table("{name},{y},{x}"),
    "table with more columns": "x;y;payoff;strategy\n" + table("{x};{y};0,5;{name}"),
}


@pytest.mark.parametrize("content", SAVED.values(), ids=SAVED)
def test_grids_as_people_save_them(tmp_path, content):
    assert np.array_equal(read(tmp_path, content), CELLS)


@pytest.mark.parametrize(
    "content, cause",
    [
        ("", "no line holds 8"),
        ("#DIV/0!" + text()[1:], "line 1, cell 1 holds '#DIV/0!'"),
        (text(CELLS + 1), "count from 1"),
        ("X" + text()[1:], "line 1, cell 1 holds 'X'"),
        ("7,7,7,7,7,7,7,7,7,0,0\n" + text(CELLS), "line 1, cell 1 holds '7'"),
        ("C,D,X,X,X,X,C,D,L,M,X\n" + text(), "line 1, cell 3"),
        ("C,D,L,M,C,D,L,X\n" * 9, "line 1, cell 8"),
        (text() + "C,D,L,M,C,D,L,M\n", "line 10 has 8 cells"),
        (text() + "C,D,,M,C,D,L,M,C,C,C\n", "line 10, cell 3 is empty"),
        (text() + "Total\n", "line 10.*'Total'"),
        (text(LETTERS[:5]), "11 wide and 5 high"),
        ("C,D,L\n" + text(), "line 1 has 3 cells"),
        ("0 1 1 2 \n" + text(CELLS, " "), "line 1 has 4 cells"),
        ("CDDLM\n" + text(separator=""), "line 1 has 5 cells"),
        (text(LETTERS[:4]) + "," * 10 + "\n" + text(LETTERS[4:]), "line 5 is a row of empty"),
        (f"# t = 0\n{text()}# t = 9\n{text()}", "2 snapshots of 11 × 9, the second from line 12"),
        (f"{text()}\n{text()}", "2 snapshots"),
        (f"t = 0\n{text()}t = 9\n{text()}", "line 11 holds 't = 9'"),
        (text(np.array(list("wxyz"))[CELLS]), "--codes w=C,x=D,y=L,z=M"),
        (table() * 2, "line 100 gives the cell x = 0, y = 0 a second time"),
        (table().replace("\n3 2 ", "\n# "), "no line gives the cell x = 3, y = 2"),
        (table("{x} {y} {code} 7"), "needs a header"),
    ],
)
def test_a_bad_grid_says_why(tmp_path, content, cause):
    with pytest.raises(InputError, match=cause):
        read(tmp_path, content)


@pytest.mark.parametrize(
    "content, cause, cells",
    [
        (text(CELLS % 3 + 1), "may count from 1.*--codes 1=C,2=D,3=L", CELLS % 3 + 1),
        (text(CELLS[:, :9]) * 2, "2 squares high", np.tile(CELLS[:, :9], (2, 1))),
        ("DM\n" + text(separator=""), "line 1, 'DM', was skipped as a title", CELLS),
        (table(first=5), "corner is x = 5", CELLS),
    ],
    ids=["no zero", "stacked", "short title", "shifted table"],
)
def test_a_guess_is_said_aloud(tmp_path, content, cause, cells):
    with pytest.warns(InputWarning, match=cause):
        assert np.array_equal(read(tmp_path, content), cells)


@pytest.mark.parametrize(
    "values, codes",
    [
        ([1, 2, 3, 4], "1=C,2=D,3=L,4=M"),
        ([1, 0, 2, 3], "0 = D, 1 = C, 2 = loner; 3 = m"),
        ([-1, 1, 0.5, 10], {-1: "C", 1.0: "D", 0.5: "L", "1e1": "M"}),
        (["*", ".", "o", "M"], "*=C,.=D,o=L"),
    ],
)
def test_codes_give_other_values_their_strategies(tmp_path, values, codes):
    assert np.array_equal(read(tmp_path, text(np.array(values)[CELLS]), codes=codes), CELLS)


@pytest.mark.parametrize(
    "codes, cause",
    [
        ("0=C,1=D,2=L", "holds '3', which the codes leave out"),
        ("0=X", "strategy 'X'; the model has C, D, L, M"),
        ("0=C,0=D", "two meanings"),
        ("CDLM", "must pair"),
    ],
)
def test_bad_codes_say_why(tmp_path, codes, cause):
    with pytest.raises(InputError, match=cause):
        read(tmp_path, text(CELLS), codes=codes)


def test_numbers_follow_the_order_of_the_model(tmp_path):
    model = model_of("D", "C")
    assert np.array_equal(read(tmp_path, text(CELLS % 2), model=model), CELLS % 2)
    letters = text(np.array(["C", "D"])[CELLS % 2])
    assert np.array_equal(read(tmp_path, letters, model=model), 1 - CELLS % 2)
    with pytest.raises(InputError, match="0 = D, 1 = C"):
        read(tmp_path, text(CELLS), model=model)
