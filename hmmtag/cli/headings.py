"""The headings under which --help lists a command's options."""

import click

# The common ones come first. An option that is not listed here goes under the first heading.
HEADINGS = {
    "Options": "",
    "Choosing texts and words": "where metadata only except stop-words retag",
    "Shaping the output": "keep-columns tags surface per probs nbest preserve color tag-separator "
    "dummy-tree",
    "Your own words and corrections": "corrections dictionary lexicon keep-tags abbreviations",
    "With -m mixed": "languages language-column",
    "Tuning the model": "ngram smoothing k unknown states no-lexicalize seed",
    "Decoding": "decode beam max-states exact",
    "Reading the input": "format column word-column text-column sheet separator encoding skip-bad",
    "Running": "jobs scheduler quiet help",
}
FEW = 8  # options; so many need no headings


class Command(click.Command):
    def format_options(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        options = [one for one in self.get_params(ctx) if isinstance(one, click.Option)]
        place = {f"--{name}": title for title, names in HEADINGS.items() for name in names.split()}
        by_heading: dict[str, list[tuple[str, str]]] = {title: [] for title in HEADINGS}
        for option in options:
            title = place.get(max(option.opts, key=len)) if len(options) > FEW else None
            if record := option.get_help_record(ctx):
                by_heading[title or "Options"].append(record)
        for title, records in list(by_heading.items())[1:]:
            if len(records) == 1:  # a heading of its own would only add to the length
                by_heading["Options"] += by_heading.pop(title)
        for title, records in by_heading.items():
            if records:
                with formatter.section(title):
                    formatter.write_dl(records, col_max=24)
