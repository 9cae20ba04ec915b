"""Each line ends as a point, a counted omission, a remark, or an error that gives its number."""

import io

import numpy as np
import pandas as pd
import pytest

import smpp
from smpp._reading import read_groups
from smpp._reading.text import delimited

X, LOSS = [1.5, 2.5, 4.0, 7.25, 8.5, 9.0], [10.5, 20.25, 300.0, 4.5, 55.5, 6.75]


def read(text, **options):
    return smpp.read_pattern(io.StringIO(text), **{"coords": "x", "mark": "loss", **options})


def table(header="id,x,loss,note", row="{k},{x},{loss},ok", **inserted):
    """The rows, with more lines above the row of some numbers: at3="..."."""
    lines = [header]
    for k, (x, loss) in enumerate(zip(X, LOSS, strict=True), 1):
        lines += [inserted[f"at{k}"]] if f"at{k}" in inserted else []
        lines.append(row.format(k=k, x=x, loss=loss))
    return "\n".join([*lines, inserted.get("end", "")])


def spaced(header="x loss depth", row="{x} {loss} {k}", **inserted):
    return table(header, row, **inserted)


def aligned(header, **inserted):
    return table(header, "{k:>4}  {x:>8.2f}  {loss:>9.2f}  San Jose", **inserted)


SAME = {
    "savetxt": spaced("# x loss depth", "{x:.18e} {loss:.18e} {k}"),
    "savetxt with commas": table("# x,loss", "{x},{loss}"),
    "savetxt with tabs": table("# x\tloss\tdepth", "{x}\t{loss}\t{k}"),
    "savetxt, names apart by spaces": table("# x loss depth", "{x}\t{loss}\t{k}"),
    "savetxt, names apart by commas": table("# x, loss, depth", "{x} {loss} {k}"),
    "two hashes": spaced("## Made today\n## x loss depth"),
    "percent header": spaced("% x loss depth"),
    "labelled header": spaced("# Columns: x loss depth"),
    "a column named #": spaced("# x loss", "{k} {x} {loss}"),
    "a column named #, with commas": table("#,x,loss", "{k},{x},{loss}"),
    "first column named Note": "loss by x\n" + spaced("note x loss", "a {x} {loss}"),
    "comment names the columns": "# columns: note, x, loss, id\n" + table(),
    "comment below names the columns": spaced(at1="# loss x depth"),
    "title of the same width": "loss by x\n" + spaced(),
    "title with commas": "Report,loss,x,2024\n\n" + table(),
    "title with a date": "loss and x\nMade 2024-01-01 by 3 people\n" + table(),
    "comment with an open quote": table(at3='# the "big one, see below'),
    "comment with numbers": table(at3="# revised, 2024"),
    "comment as wide as a row": table(at3="# a, b, c, d"),
    "spaced comment": spaced(at3="# checked on 3 May 2024", end="# 6 rows"),
    "inline comment": spaced(row="{x} {loss} {k} # fine"),
    "source with separators": table(end="Source: ledger, annex 2, 2023, 2024, page 7"),
    "source as wide as a row": table("x,loss", "{x},{loss}", end="Source: ledger, 2024"),
    "quoted source": table(end='"Source: ledger, annex",,,'),
    "footers": table(end="\n(6 rows)\nMade by the claims office on 3 May,,,\n* provisional, net"),
    "spaced footer": spaced(end="Number of events: 6"),
    "spaced footer as wide as a row": spaced(end="End of report"),
    "section headings": table(at1="North", at4="South"),
    "units": table(at1=",km,EUR,"),
    "units with digits": table(at1="-,m2,kg/m3,-"),
    "no units": table(at1=",-,-,"),
    "units with powers": table(at1=",km,m s-1,"),
    "date and time under one name": spaced("time x loss", "2024-01-0{k} 10:00 {x} {loss}"),
    "total with no mark": table(end="Total,32.75,,"),
    "markdown": table("| x | loss |\n|---|---:|", "| {x} | {loss} |"),
    "rule": spaced(at1="--- ---- -----"),
    "repeated header": table(at4="\ufeffID,X,Loss,Note"),
    "repeated header with digits": table("id2,x,loss,a", at5="id2,x,loss,a"),
    "commented out": table(at5="#9,3,9000,ok"),
    "commented out, with a space": table("name,x,loss", "Ann,{x},{loss}", at5="# Bo,3,9000"),
    "commented-out coordinate": table("x,loss", "{x},{loss}", at5="#3,9000"),
    "commented out and spaced": spaced(at2="# 3 9000 1", at5="#3 9000 1"),
    "commented out by slashes": table(at5="//9,3,9000,ok"),
    "numbered with a hash": table(row="#{k},{x},{loss},ok"),
    "colours": table(row="#ff000{k},{x},{loss},ok"),
    "sites named Source": table(row="Source {k},{x},{loss},ok"),
    "lookups that failed": table(row="#N/A,{x},{loss},ok"),
    "R with commas": table('"x","loss"', '"{k}",{x},{loss}'),
    "R without quotes": spaced("x loss", "{k} {x} {loss}"),
    "R with names": table('"x"\t"loss"\t"z"', '"site {k}"\t{x}\t{loss}\t1'),
    "R, out of order": table('"x" "loss" "z"', '"{k}{x:.0f}" {x} {loss} "a b"'),
    "line breaks in the header": table('"claim\nid",x,loss,"a\n\nb"'),
    "line break in a note": table(row='{k},{x},{loss},"roof,\nwall, ""door"""'),
    "line break in the first cell": table(row='"a\nb",{x},{loss},ok'),
    "inches": table(row='{k},{x},{loss},5" pipe'),
    "quoted word": table(row='{k},{x},{loss},"big" fire'),
    "space before a quote": table(row='{k}, {x}, {loss}, "a, b"'),
    "long cell": table(row="{k},{x},{loss}," + "a" * 140_000),
    "trailing separators": table(row="{k},{x},{loss},ok,,"),
    "trailing separator in the header": table("id,x,loss,note,"),
    "notes left off": table().replace(",ok", "", 2),
    "numbers left off": table("id,x,loss,paid", "{k},{x},{loss}").replace("10.5", "10.5,3"),
    "free text at the end": spaced("x loss place", "{x} {loss} north of Pier {k}"),
    "aligned names with spaces": aligned("  id         x       loss  place"),
    "aligned headings with spaces": aligned("id 1         x       loss  place name"),
    "aligned dates with times": table(
        "time                 x      loss", "2024-01-0{k} 10:00     {x:<6} {loss}"
    ),
    "two rows of names": table("id,Place,,loss\n,x,y,", "{k},{x},7,{loss}"),
    "GSLIB with units": spaced("Title\n3 1 1 1\nx   metres\nloss   EUR\ndepth"),
    "total by its value": table(end="Total,9,397.5,"),
    "total on top": table(at1="Total,9,397.5,"),
    "rounded total": table(end="Sum,9,398,"),
    "total in the last column": table(end="7,9,397.5,all branches total"),
    "total without a label": table(end=",,397.5,"),
    "total in another language": table(end="Yhteensä,,397.5,"),
    "stale total": table(end="Total,,1000,"),
    "subtotals": table(at4="North total,4,330.75,", end="South total,9,66.75,\nTotal,9,397.5,"),
    "subtotals above": table(at1="Total North,4,330.75,", at4="Total South,9,66.75,"),
    "subtotal of one row": table(
        at2="Total A,1.5,10.5,", at4="Total B,4,320.25,", end="Total,,397.5,"
    ),
    "average": table(end="Average,5.46,66.25,"),
    "statistics": table("x,loss", "{x},{loss}", end="Total,397.5\nMean,66.25\nMax,300\nCount,6"),
    "spaced total": spaced(end="Total 397.5"),
    "total losses": table(row="Total,{x},{loss},Total loss"),
    "average risks": table(row="{k},{x},{loss},Average"),
}


@pytest.mark.parametrize("name", SAME)
def test_the_rows_are_found(name):
    pattern = read(SAME[name])
    assert (pattern.points[:, 0].tolist(), pattern.marks.tolist()) == (X, LOSS)
    about = pattern.provenance
    assert about.rows == 6 + sum(count for _, count in about.omitted) and not about.warnings


@pytest.mark.parametrize("name", [name for name in SAME if name != "long cell"])
def test_the_size_of_a_block_does_not_matter(name, monkeypatch):
    monkeypatch.setattr(delimited, "BLOCK_CHARACTERS", 40)
    assert read(SAME[name]).marks.tolist() == LOSS


REFUSED = {
    "field lost": (
        table("id,x,loss,paid", "{k},{x},{loss},1", at5="9,700,1"),
        "line 6 has 3 fields",
    ),
    "field lost before a note": (table(at5="9,700,ok"), "line 6 has 3 fields"),
    "field lost before a blank": (table(at5="9,700,"), "line 6"),
    "thousands before a blank": (table(row="{k},{x},{loss},", at5="9,3,1,700,"), "line 6 has 5"),
    "unaligned blank": (spaced(at5="3 9"), "line 6 has 2 fields.*NA"),
    "heading of two words": (spaced("site name x loss a", "A {x} {loss} {k}"), "line 2 has 4"),
    "unnamed last column": (spaced("id x loss", "{k} {x} {loss} 7"), "line 2 has 4"),
    "decimal commas": (table("x,loss", "{k},12,5"), "line 2 has 3"),
    "ditto marks": (table(at2='9,3,7,"', at5='9,3,7,"'), "line 3: a quote"),
    "quote closed by inches": (table(at2='9,3,7,"roof', at5='9,3,7,pipe 5"'), "line 3: a quote"),
    "quote closed on the next line": (table(at2='9,3,7,"a\n9,4,8,b"'), "line 3: a quote"),
    "quote in the first cell": (table(at2='"9,3,7,a', at5='9",3,7,a'), "line 3: a quote"),
    "quote on the last line": (table(end='9,3,7,"a'), "line 8: a quote"),
    "row in another dialect": (table(at5="9;3;700;ok"), "line 6"),
    "row in one pair of quotes": (table(at5='"9,3,700,ok"'), "line 6"),
    "quotes inside a number": (table(at5='9,3,"7"00,ok'), "line 6"),
    "label in place of a mark": (table(at5="9,3,Total,ok"), "line 6.*not a number"),
    "label slid into a coordinate": (
        table("x,e,loss,z", "{x},a,{loss},1", at5="Total,7,1"),
        "line 6",
    ),
    "field lost before a numbered note": (table(at5="9,700,No. 7"), "line 6 has 3 fields"),
    "label and date slid": (
        table("x,e,loss,d", "{x},a,{loss},2024-01-01", at5="Total,7,2024-01-01"),
        "line 6",
    ),
    "second header": (table(end="x,loss,id\n5,100,1"), "line 8 is a second header"),
    "unnamed first column": (table("x\tloss", "1{k}\t{x}\t{loss}"), "line 2 has 3 fields"),
    "censored first row": (table(at1=",,ND,"), "line 2.*detection"),
    "values missing": (table(at5="Smith,,,"), "missing value, the first at line 6"),
    "line after a break": (table(at2='9,3,7,"a\nb"', at5="9,3,?x,"), "line 8, column 'loss'"),
    "merged heading": (table("id,x,loss,\n,,paid,due", "{k},{x},{loss},1"), "merged.*'loss paid'"),
    "bad cell among hashes": (table(row="#{k},{x},{loss},ok", at5="#9,3,1,700,ok"), "line 6"),
    "binary": ("\x01\x02\x03\x7f" * 99, "binary file"),
}


@pytest.mark.parametrize("name", REFUSED)
def test_a_doubtful_row_is_refused(name):
    with pytest.raises(ValueError, match=REFUSED[name][1]):
        read(REFUSED[name][0])


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (table("name,x,loss", "Ann,{x},{loss}", at5="#Bo,3,9000"), "start with '#'.*line 6"),
        (table(end="Total,9,400,"), "not the sum.*line 8"),
        (table(at5="Subtotal,3,9000,"), "subtotal.*line 6"),
        (table(at4="9,3,330.75,", end="9,3,66.75,\n9,3,1,\n9,3,2,"), "subtotals"),
        (table(end="9,3,1,\n" * 3 + "9,3,400.5,"), "last mark is the sum"),
    ],
)
def test_a_row_that_may_be_no_data_is_kept_with_a_warning(text, words):
    pattern = read(text)
    [warning] = pattern.provenance.warnings
    assert len(pattern) == text.strip().count("\n") and pd.Series(warning).str.contains(words)[0]


def test_a_total_loss_that_is_a_sum_by_chance_is_kept():
    extents = ["Partial", "Partial", "Total", "Total", "Partial", "Total", "Total"]
    losses = [100, 200, 300, 5000, 50, 800, 700]
    frame = pd.DataFrame({"extent": extents, "x": range(7), "loss": losses})
    for source in (frame, io.StringIO(frame.to_csv(index=False))):
        assert smpp.read_pattern(source, coords="x", mark="loss").marks.tolist() == losses


def test_thousands_of_total_losses_stay_and_thousands_of_subtotals_go(rng):
    losses = rng.pareto(1.5, (1200, 3)).round(2) + 1
    with_sums = np.column_stack([losses, losses.sum(axis=1)]).ravel()
    frame = pd.DataFrame(
        {"k": ["a", "b", "c", "Total"] * 1200, "x": range(4800), "loss": with_sums}
    )
    assert (
        smpp.read_pattern(frame, coords="x", mark="loss").marks.tolist() == losses.ravel().tolist()
    )
    frame["loss"] = rng.pareto(1.5, 4800)
    frame.loc[4799, "loss"] = frame["loss"][:-1].sum()
    assert len(smpp.read_pattern(frame, coords="x", mark="loss")) == 4799


def test_an_aligned_blank_is_a_missing_value_whatever_follows():
    text = aligned("  id         x       loss  place", at3=f"{9:>4}  {3:>8.2f}  {'':9}  7 Hills")
    assert read(text, missing="drop").marks.tolist() == LOSS


def test_every_row_is_accounted_for():
    text = table(at2="#9,3,9000,ok", at3="9,3,,ok", at4="# a remark", end="Total,,397.5,")
    about = read(text, missing="drop").provenance
    assert about.rows == 9 and about.window_guessed
    assert about.omitted == (("commented out", 1), ("total or average", 1), ("missing value", 1))


def test_lines_are_counted_across_blocks(monkeypatch):
    monkeypatch.setattr(delimited, "BLOCK_CHARACTERS", 1000)
    text = "x,loss,note\n" + '1,2,"a\nb"\n\n2,3,c\n' * 500
    assert len(read(text)) == 1000
    with pytest.raises(ValueError, match="line 2002 has 4 fields"):
        read(text + "1,2,3,4\n")


def test_groups_keep_their_labels_as_written():
    text = "x,loss,years,zone\n1,5,2,NA\n2,,1,EU\n3,0,0, 01 \n4,7,3,\n"
    options = dict(coords="x", mark="loss", exposure="YEARS", missing="drop", by="zone")
    pattern, labels = read_groups(io.StringIO(text), **options)
    assert labels.tolist() == ["NA", "01", ""] and pattern.exposure.tolist() == [2, 0, 3]
    assert pattern.provenance.exposure == "years"
    frame = pd.DataFrame(dict(x=[1, 2], loss=[3, 4], years=1, zone=[2020, np.nan]))
    assert read_groups(frame, **options)[1].tolist() == ["2020", ""]
    with pytest.raises(ValueError, match=r"exposure is zero.*at line 5"):
        read_groups(io.StringIO(text.replace("7,3", "7,0")), **options)


def test_a_percent_sign_may_start_a_name():
    assert read(spaced("%Cu x", "{loss} {x}"), mark="%Cu").marks.tolist() == LOSS


def test_numbers_parsed_block_by_block_keep_their_places_and_their_checks(monkeypatch):
    monkeypatch.setattr(delimited, "BLOCK_CHARACTERS", 200)
    rows = [f"{k}.5\t{k}.25\n" for k in range(300)]
    rows[150] = "150.5\t$1,000.5\n"
    pattern = read("x\tloss\n" + "".join(rows))
    assert pattern.marks.tolist() == [1000.5 if k == 150 else k + 0.25 for k in range(300)]
    with pytest.raises(ValueError, match=r"line 302.*decimal="):
        read("x\tloss\n" + "".join(f"{k}\t{k}\n" for k in range(300)) + "1\t41.889\n")


@pytest.mark.parametrize(
    ("line", "outcome"),
    [
        ("#7,2024-01-01,9.5", 200),
        ("", 200),
        (",,", 200),
        ("Total,2024-01-01,300.0", 200),
        ('7,31 Jan 2024,"1,000.5"', 201),
        ("7,1900-01-01,9.5", "missing value.*line 202"),
        ('"7,2024-01-01,9.5\n7",2024-01-01,9.5', "line 202: a quote"),
        ("7,2024-02-30,9.5", "line 202.*nor a date"),
        ("7,2024-01-01,inf", "line 202.*not a finite"),
        ("7,2024-01-01,0x10", "line 202.*not a number"),
        ("7,2024-01-01,9.5,1", "line 202 has 4"),
    ],
)
def test_a_fault_after_many_plain_blocks_is_seen(line, outcome, monkeypatch):
    monkeypatch.setattr(delimited, "BLOCK_CHARACTERS", 500)
    text = "id,date,loss\n" + "1,2024-01-02,1.5\n2,2024-01-03 12:00,1.5\n" * 100 + line + "\n"
    options = dict(coords="date", missing_codes=["1900-01-01"] * ("1900" in line))
    if isinstance(outcome, str):
        with pytest.raises(ValueError, match=outcome):
            read(text, **options)
    else:
        pattern = read(text, **options)
        assert len(pattern) == outcome and pattern.points[198:200, 0].tolist() == [19724, 19725.5]


def test_more_rows_than_the_limit_are_refused(monkeypatch):
    monkeypatch.setattr("smpp._reading.formats.size_limits.MAX_ROWS", 5)
    with pytest.raises(ValueError, match="limit of 5 rows"):
        read(table())


def test_the_error_for_an_absent_name_lists_the_header():
    with pytest.raises(ValueError, match=r"no column 'cost'.*'id', 'x', 'loss', 'note'$"):
        read("Title\n" + table(), mark="cost")
