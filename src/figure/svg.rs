//! A figure with its legend, as SVG.
