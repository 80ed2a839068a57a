"""What `import rewrite` gives."""
