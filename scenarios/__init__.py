"""Private. The bundled supply chain models, a folder each. Installed as `mode_scenarios`."""
