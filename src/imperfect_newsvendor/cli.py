"""The `newsvendor` command. Each command imports what it needs, so that the others start fast."""

import argparse
import io
import json
import os
import re
import signal
import sys
from collections.abc import Callable, Sequence
from pathlib import Path

import imperfect_newsvendor as nv

from .files.parameters import Settings, dump_fitted, read_settings
from .files.text import atomic, check_output
from .model.parameters import NUMERIC, PARAMETERS, spell

FAILED, BAD_INPUT, INTERRUPTED = 1, 2, 130
_MARKS = {"point": ".", "comma": ","}


def _tell(*lines: str) -> None:
    for line in lines:
        print(line, file=sys.stderr)


def _scenario(args: argparse.Namespace) -> tuple["nv.Scenario", Settings]:
    settings = read_settings(args.file, args.parameter)
    scenario = settings.scenario()
    if borrowed := settings.borrowed():
        listed = ", ".join(f"{name} = {spell(value)}" for name, value in borrowed.items())
        _tell(f"Warning: not estimated and not given, so taken from the paper: {listed}.")
    return scenario, settings


def _solve(args: argparse.Namespace) -> int:
    scenario, settings = _scenario(args)
    result = nv.solve(scenario, args.model)
    print(json.dumps(result.to_dict(), indent=2) if args.json else result)
    if settings.observed_prices:
        from .analysis.fitting import price_warning

        _tell(*(f"Warning: {w}" for w in price_warning(result.price, settings.observed_prices)))
    return 0


def _build(args: argparse.Namespace) -> int:
    scenario, _ = _scenario(args)
    from .publish.build import BuildError, build

    try:
        written = build(
            scenario,
            args.out,
            pdf=args.pdf,
            repository=args.repository,
            notebook_branch=args.notebook_branch,
        )
    except BuildError as error:
        _tell(f"newsvendor: the build failed, and {args.out} is as it was.", str(error))
        return FAILED
    print("\n".join(f"Wrote {path}" for path in written))
    return 0


def _batch(args: argparse.Namespace) -> int:
    from tqdm import tqdm

    from .analysis.executors import open_executor
    from .files.batch import Batch, is_workbook, write_table
    from .files.sheets import Sheet

    if not 1 <= args.jobs <= 256:
        raise ValueError(f"--jobs must be from 1 to 256, not {args.jobs}.")
    defaults = read_settings(None, args.parameter).values
    sheet = Sheet(args.file, PARAMETERS, NUMERIC, keep=args.keep, decimal=_MARKS.get(args.decimal))
    if args.out:
        check_output(args.out, args.file)
    workbook, batch = is_workbook(args.out), Batch(sheet, defaults, args.model)
    _tell(*(f"Warning: {warning}" for warning in sheet.warnings))
    with (
        open_executor(args.jobs, args.scheduler) as executor,
        tqdm(total=sheet.lines, unit=" rows", delay=1, mininterval=1, leave=False) as progress,
    ):
        write_table(args.out, batch.rows(executor, progress.update))
    _tell(*batch.notes(), *batch.first_errors)
    if batch.formulas and not workbook:
        _tell(
            "Warning: some of your text begins with '=', and CSV cannot mark it as text. "
            "To open the result in a spreadsheet, write it with --out FILE.xlsx."
        )
    failures = f"; {batch.failed:,} failed, see the error column" if batch.failed else ""
    _tell(f"Solved {batch.total - batch.failed:,} of {batch.total:,} rows{failures}.")
    return FAILED if batch.failed else 0


def _fit(args: argparse.Namespace) -> int:
    from .analysis.histories import LOT_COLUMNS, MOST_ROWS, SALES_COLUMNS
    from .files.sheets import Sheet

    given, frames = read_settings(None, args.parameter).values, []
    for path, names in (args.file, SALES_COLUMNS), (args.lots, LOT_COLUMNS):
        if path is not None:
            mark = _MARKS.get(args.decimal)
            sheet = Sheet(path, names, names, keep=args.keep, decimal=mark, most_rows=MOST_ROWS)
            _tell(*(f"Warning: {warning}" for warning in sheet.warnings))
            frames.append(sheet.frame())
    if args.out:
        check_output(args.out, args.file, args.lots)
        if args.out.exists() and not args.force:
            raise ValueError(
                f"{args.out} exists and may hold your costs. Add --force to replace it."
            )
    found = nv.fit(*frames, resamples=args.resamples, seed=args.seed, **given)
    settings = Settings(found.parameters, found.not_estimated, found.observed_prices)
    text = dump_fitted(settings, str(found))
    if args.out:
        with atomic(args.out) as draft:
            draft.write_text(text, encoding="utf-8")
        _tell(str(found))
    else:
        print(text, end="")
        _tell(*(f"Warning: {warning}" for warning in found.warnings))
    if found.not_estimated:
        _tell(f"Not estimated: {', '.join(found.not_estimated)}.")
    return 0


def _assign(args: argparse.Namespace) -> int:
    from .publish.assignments import KEY, assign

    count = assign(args.file, args.seed, args.out, force=args.force, repository=args.repository)
    print(f"Wrote {count} notebooks to {args.out}. Keep {KEY}.csv and {KEY}.xlsx to yourself.")
    return 0


def parser() -> argparse.ArgumentParser:
    """The command line."""
    top = argparse.ArgumentParser(prog="newsvendor", description=nv.__doc__)
    top.add_argument("--version", action="version", version=nv.__version__)
    commands = top.add_subparsers(required=True, metavar="COMMAND")

    def command(
        run: Callable[[argparse.Namespace], int], summary: str, file: str, *shared: str
    ) -> argparse.ArgumentParser:
        sub = commands.add_parser(
            run.__name__[1:], help=summary, description=summary, allow_abbrev=False
        )
        sub.set_defaults(run=run)
        # argparse would take -1e-3, -5% and -inf for options.
        sub._negative_number_matcher = re.compile(r"-(\.?\d|inf|nan)", re.IGNORECASE)
        sub.add_argument("file", type=Path, metavar=file, nargs="?" if ".yml" in file else None)
        if "parameters" in shared:
            sub.epilog = f"Parameters: {', '.join(PARAMETERS)}."
            sub.add_argument(
                *("-p", "--parameter"),
                nargs=2,
                action="append",
                default=[],
                metavar=("NAME", "VALUE"),
                help="set a parameter; may be repeated",
            )
        if "model" in shared:
            sub.add_argument("--model", choices=("corrected", "published"), default="corrected")
        if "sheet" in shared:
            sub.add_argument("--decimal", choices=_MARKS, help="how to read 1,200 or 1.200")
            sub.add_argument(
                "--keep",
                action="append",
                default=[],
                metavar="COLUMN",
                help="a column of your own that only looks misspelt; may be repeated",
            )
        if "repository" in shared:
            sub.add_argument(
                "--repository", metavar="URL", help="where notebooks install the package from"
            )
        if "force" in shared:
            sub.add_argument("--force", action="store_true", help="replace existing files")
        return sub

    sub = command(_solve, "Find the best quantity and price.", "PARAMS.yml", "parameters", "model")
    sub.add_argument("--json", action="store_true", help="print the result as JSON")

    sub = command(_build, "Recompute the whole book.", "PARAMS.yml", "parameters", "repository")
    sub.add_argument("--out", type=Path, default="_build", metavar="DIR", help="default: _build")
    sub.add_argument("--pdf", action="store_true", help="also write DIR/book.pdf")
    sub.add_argument("--notebook-branch", metavar="NAME", help="the branch that Colab opens")

    sub = command(_batch, "Solve each row of a sheet.", "PRODUCTS", "parameters", "model", "sheet")
    sub.add_argument("--out", type=Path, metavar="FILE", help=".csv or .xlsx; default: print CSV")
    where = sub.add_mutually_exclusive_group()
    where.add_argument("--jobs", type=int, default=1, metavar="N", help="processes to use")
    where.add_argument("--scheduler", metavar="ADDRESS", help="a Dask scheduler to use")

    sub = command(
        _fit, "Estimate parameters from a history.", "SALES", "parameters", "sheet", "force"
    )
    sub.add_argument("--lots", type=Path, metavar="LOTS", help="a sheet of inspected lots")
    sub.add_argument("--out", type=Path, metavar="PARAMS.yml", help="default: print the file")
    sub.add_argument("--resamples", type=int, default=200, metavar="N", help="default: 200")
    sub.add_argument("--seed", type=int, default=0, metavar="N", help="seed of the bootstrap")

    sub = command(_assign, "Make a notebook for each student.", "ROSTER", "repository", "force")
    sub.add_argument("--seed", type=int, required=True, metavar="N", help="keep it from students")
    sub.add_argument("--out", type=Path, required=True, metavar="DIR")
    return top


def main(arguments: Sequence[str] | None = None) -> int:
    """Run a command, and return its exit status."""
    args = parser().parse_args(arguments)
    if isinstance(sys.stdout, io.TextIOWrapper):  # the same bytes on every system
        sys.stdout.reconfigure(encoding="utf-8", newline="")
    usual = signal.signal(signal.SIGTERM, signal.default_int_handler)  # clean up as for Ctrl-C
    try:
        status = int(args.run(args))
        sys.stdout.flush()
    except BrokenPipeError:  # the reader, such as `head`, has had enough
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return FAILED
    except (ValueError, OSError) as error:
        _tell(f"newsvendor: {error}")
        return BAD_INPUT
    except KeyboardInterrupt:
        _tell("newsvendor: interrupted.")
        return INTERRUPTED
    finally:
        signal.signal(signal.SIGTERM, usual)
    return status
