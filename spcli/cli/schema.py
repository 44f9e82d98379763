"""The schema command."""

import click


@click.command()
def schema() -> None:
    """Print a JSON Schema of the config, for editors.

    \b
    Examples:
      spidx schema > index.schema.json
    """
    import json

    from spcli.config.schema import config_schema

    click.echo(json.dumps(config_schema(), indent=1))


COMMANDS = (schema,)
