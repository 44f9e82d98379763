"""YAML to frozen, validated definitions, and the rules in force on a date."""
