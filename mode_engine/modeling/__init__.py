"""Private. What a model is written with: table schemas, labelled variables, robust counterparts."""
