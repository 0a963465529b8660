"""The options of `train parser --kind neural`."""

import click

from .. import options

neural_options = options.combined(
    click.option(
        "--encoder",
        metavar="NAME|PATH",
        help="For --kind neural: a BERT-style encoder on Hugging Face or on disk, or a neural "
        "parser's file to go on from. By default MiniLM-L12, English or multilingual.",
    ),
    click.option(
        "--layers", type=options.POSITIVE, metavar="N", help="Keep only its lowest layers."
    ),
    click.option(
        "--prune",
        type=click.FloatRange(0, 0.9),
        default=0.0,
        metavar="SHARE",
        help="Then remove this share of its units and heads, for a faster parser.",
    ),
    click.option(
        "--epochs",
        type=options.POSITIVE,
        metavar="N",
        help="For --kind neural. By default 9, and with --base as many as the data needs.",
    ),
    click.option(
        "--learning-rate",
        type=click.FloatRange(0, 1, min_open=True),
        metavar="X",
        help="The encoder's, by default 3e-04. One as wide as BERT-base wants about 5e-05.",
    ),
    click.option(
        "--dropout",
        type=click.FloatRange(0, 0.9),
        metavar="SHARE",
        help="By default the encoder's own, or 0.05 with a teacher. Much data needs little.",
    ),
    click.option(
        "--words-per-file",
        type=options.POSITIVE,
        metavar="N",
        help="The most that one file gives to an epoch.",
    ),
    click.option(
        "--vocabulary",
        type=options.POSITIVE,
        metavar="N",
        help="Keep so many word pieces. By default a multilingual encoder keeps 20,000.",
    ),
    click.option(
        "--flat-noun-phrases",
        multiple=True,
        metavar="FILE",
        help="One of FILES that does not mark NML. It can be repeated.",
    ),
    click.option(
        "--own-style",
        multiple=True,
        metavar="FILE",
        help="One of FILES whose conventions the parser is not to follow. It can be repeated.",
    ),
    click.option(
        "--lexicon",
        type=options.FILE,
        help="Further lemmas: a word, its tag and its lemma on each line, with tabs between.",
    ),
    click.option(
        "--rerank",
        type=click.IntRange(1, 1000),
        metavar="N",
        help="The arcs choose among so many trees, by default 6. With 1 parsing is faster.",
    ),
    click.option(
        "--device",
        type=click.Choice(["auto", "cpu", "cuda", "mps"]),
        default="auto",
        show_default=True,
        help="Where to train. auto is cuda if there is such a device, and else cpu.",
    ),
    click.option(
        "--batch-pieces",
        type=options.POSITIVE,
        metavar="N",
        help="The word pieces in one step, by default 800. A GPU wants some thousands.",
    ),
    click.option(
        "--width",
        type=click.IntRange(8, 2048),
        default=256,
        metavar="N",
        show_default=True,
        help="Of the vector that a span is scored from.",
    ),
    click.option(
        "--pruned-epochs",
        type=options.POSITIVE,
        metavar="N",
        help="The epochs that follow --prune. By default, half of --epochs.",
    ),
    click.option(
        "--learn-breaks/--no-learn-breaks",
        default=None,
        help="Learn where sentences start too, from files that keep their text's order. "
        "That is the default for CoNLL-U alone.",
    ),
    click.option("--as-teacher", is_flag=True, help="Write a file for --teacher, not a parser."),
    click.option(
        "--teacher",
        multiple=True,
        type=options.FILE,
        help="Learn what this teacher or neural parser says. Several are averaged.",
    ),
    click.option(
        "--raw-text",
        multiple=True,
        metavar="FILE",
        help="More for the teachers to label: a tokenised sentence a line. It can be repeated.",
    ),
)
