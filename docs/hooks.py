"""What the site adds to the API reference. MkDocs and Griffe, which reads the docstrings, each load this file."""

import os
import re
import subprocess
import sys

import griffe


class Conventions(griffe.Extension):
    """What Griffe cannot know of the package's habits."""

    def on_function_instance(self, *, func, **_):
        """The package has a `cached_property` of its own, which would be shown as a method."""
        if any(decorator.callable_path.endswith(".cached_property") for decorator in func.decorators):
            attribute = griffe.Attribute(func.name, lineno=func.lineno, docstring=func.docstring)
            attribute.labels.add("property")
            func.parent.set_member(func.name, attribute)

    def on_instance(self, *, obj, **_):
        """Markdown would take the `>>>` of an example, which ends its docstring, for a quotation."""
        if obj.docstring:
            obj.docstring.value = re.sub(r"(?ms)^>>> .*", r"```pycon\n\g<0>\n```", obj.docstring.value)


def on_page_markdown(markdown, page, config, files):
    """Put each command's `--help` under its heading."""
    if page.file.src_uri != "api/flags.md":
        return markdown

    def with_help(heading):
        command = [sys.executable, "-m", "mcmst", heading[1], "--help"]
        # In the checkout's root, the uncompiled source would hide an installed package.
        text = subprocess.check_output(command, cwd=config.docs_dir, env={**os.environ, "COLUMNS": "90"}, text=True)
        return f"{heading[0]}\n\n```text\n{text}```"

    return re.sub(r"^## mcmst (\w+)$", with_help, markdown, flags=re.MULTILINE)
